import { readdir, readFile } from 'node:fs/promises';
import { SetupError } from '../errors.js';
import { type Database, one } from './database.js';

const FOLDER = new URL('./migrations/', import.meta.url);

/** Applies the migrations that the database lacks, all or none, and returns their names. Safe to run twice at once. */
export async function applyMigrations(db: Database): Promise<string[]> {
  const files = await migrationFiles();
  return db.transaction(async (tx) => {
    await tx.rows("select pg_advisory_xact_lock(hashtext('routeslip.migrate'))");
    const applied = await appliedVersion(tx);
    refuseNewer(applied, files.length);
    for (const [index, file] of files.entries()) {
      if (index < applied) continue;
      await tx.rows(await readFile(new URL(file, FOLDER), 'utf8'));
      await tx.rows('insert into routeslip.migration (version, name) values ($1, $2)', [index + 1, file]);
    }
    return files.slice(applied);
  });
}

export async function assertMigrated(db: Database): Promise<void> {
  const [applied, { length: known }] = await Promise.all([appliedVersion(db), migrationFiles()]);
  refuseNewer(applied, known);
  if (applied < known) {
    const state = applied === 0 ? 'has no Routeslip tables' : `is at schema version ${applied}, not ${known}`;
    throw new SetupError('WF_SCHEMA_OLD', `The database ${state}. Run \`routeslip migrate\`.`);
  }
}

async function migrationFiles(): Promise<string[]> {
  return (await readdir(FOLDER)).filter((file) => file.endsWith('.sql')).sort();
}

async function appliedVersion(db: Database): Promise<number> {
  // Not to_regclass, whose cache may predate the migration that we just waited for.
  const tables = await db.rows("select 1 from pg_tables where schemaname = 'routeslip' and tablename = 'migration'");
  if (tables.length === 0) return 0;
  return (await one<{ version: number }>(db, 'select max(version) as version from routeslip.migration')).version;
}

function refuseNewer(applied: number, known: number): void {
  if (applied <= known) return;
  throw new SetupError(
    'WF_SCHEMA_NEW',
    `The database is at schema version ${applied}, and this Routeslip knows only ${known}. Upgrade the routeslip package.`,
  );
}
