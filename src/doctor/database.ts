import { type Database, one } from '../db/database.js';
import { assertMigrated } from '../db/migrate.js';
import { SetupError } from '../errors.js';
import { dataFolder, type Settings } from '../settings.js';
import { type Finding, failure, inTime, ok, placeOf, reasonOf, warning } from './check.js';

const OLDEST_POSTGRES = 15;

export async function checkPostgres(db: Database | undefined, settings: Settings): Promise<Finding> {
  const url = settings.DATABASE_URL;
  if (!db || !url) {
    const message = `DATABASE_URL is not set, and no development stack runs from ${dataFolder(settings)}.`;
    return failure(message, 'Set it, or start `routeslip dev`.');
  }
  const place = placeOf(url, 'DATABASE_URL');
  try {
    const { version } = await inTime(
      one<{ version: string }>(db, "select current_setting('server_version') as version"),
    );
    if (Number.parseInt(version, 10) >= OLDEST_POSTGRES) return ok(`Version ${version}, at ${place}.`);
    return failure(`The server at ${place} is version ${version}.`, `Use PostgreSQL ${OLDEST_POSTGRES} or later.`);
  } catch (error) {
    return failure(
      `It cannot be reached at ${place}: ${reasonOf(error)}.`,
      'Start the server, or correct DATABASE_URL: postgres://user:password@host:5432/database.',
    );
  }
}

export async function checkSchema(db: Database): Promise<Finding> {
  try {
    await assertMigrated(db);
  } catch (error) {
    if (!(error instanceof SetupError) || !error.code.startsWith('WF_SCHEMA_')) throw error;
    const [message = '', fix = ''] = error.message.split(/(?<=\.) /);
    return failure(message, fix);
  }
  const { version } = await one<{ version: number }>(db, 'select max(version) as version from routeslip.migration');
  return ok(`Version ${version}, the latest.`);
}

export async function checkAdministrators(db: Database): Promise<Finding> {
  const members = await db.rows("select 1 from routeslip.role_member where role_name = 'SYSADMIN' limit 1");
  if (members.length > 0) return ok('SYSADMIN has a member.');
  return warning(
    'SYSADMIN receives errors, and has no member.',
    'Give a user the role SYSADMIN in a CSV file, and run `routeslip directory import FILE`.',
  );
}
