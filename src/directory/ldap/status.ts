import { type Database, one } from '../../db/database.js';
import type { LdapOutcome, LdapStatus } from '../api.js';

const MOST_PROBLEMS_KEPT = 100;

export function readStatus(db: Database): Promise<LdapStatus> {
  return one(
    db,
    'select succeeded_at as "succeededAt", outcome, failed_at as "failedAt", error from routeslip.ldap_status',
  );
}

export async function recordSuccess(db: Database, outcome: LdapOutcome): Promise<void> {
  await db.rows(
    'update routeslip.ldap_status set succeeded_at = clock_timestamp(), outcome = $1, failed_at = null, error = null',
    [{ ...outcome, problems: outcome.problems.slice(0, MOST_PROBLEMS_KEPT) }],
  );
}

export async function recordFailure(db: Database, error: string): Promise<void> {
  await db.rows('update routeslip.ldap_status set failed_at = clock_timestamp(), error = $1', [error]);
}
