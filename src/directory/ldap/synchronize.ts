import type { Database } from '../../db/database.js';
import { messageOf } from '../../errors.js';
import type { Settings } from '../../settings.js';
import type { LdapOutcome, LdapRequest } from '../api.js';
import { noteHeld, refuseGreatLoss } from './losses.js';
import { merge } from './merge.js';
import { type Known, readAnswer } from './read.js';
import { withServer } from './server.js';
import { ldapSettings } from './settings.js';
import { recordFailure, recordSuccess } from './status.js';

interface Request extends LdapRequest {
  settings: Settings;
  full: boolean;
}

/** Rolls a dry run back. */
class Rehearsal {
  constructor(readonly outcome: LdapOutcome) {}
}

export async function synchronize(db: Database, request: Request): Promise<LdapOutcome> {
  try {
    return await readAndMerge(db, request);
  } catch (error) {
    if (error instanceof Rehearsal) return error.outcome;
    // If this fails too the database is gone, and the first error says more.
    if (!request.dryRun) await recordFailure(db, messageOf(error)).catch(() => undefined);
    throw error;
  }
}

/** The whole answer is read first, so no transaction waits on the server, and half an answer changes nothing. */
async function readAndMerge(db: Database, request: Request): Promise<LdapOutcome> {
  const { full, force, dryRun, takeOver = false, onProgress: report = () => undefined } = request;
  const settings = ldapSettings(request.settings);
  const known = await readKnown(db);
  const answer = await withServer(settings, (server) => readAnswer({ server, settings, known, full, report }));
  report({ step: 'Updating the directory' });
  return db.transaction(async (tx) => {
    await tx.rows("select pg_advisory_xact_lock(hashtext('routeslip.directory'))");
    const held = await noteHeld(tx);
    const outcome = await merge(tx, answer, takeOver);
    await refuseGreatLoss(tx, held, outcome, force ? 100 : settings.maxLossPercent);
    if (dryRun) throw new Rehearsal(outcome);
    await recordSuccess(tx, outcome);
    return outcome;
  });
}

async function readKnown(db: Database): Promise<Known> {
  const rows = await db.rows<{ id: string; isUser: boolean; version: string | null }>(
    `select orig_system_id as id, is_user as "isUser", orig_version as version from routeslip.role
     where orig_system = 'LDAP' and orig_system_id is not null and not (status = 'INACTIVE' and expire_at is not null)`,
  );
  const versions = (isUser: boolean): Known['users'] =>
    new Map(rows.filter((row) => row.isUser === isUser).map(({ id, version }) => [id, version]));
  return { users: versions(true), groups: versions(false) };
}
