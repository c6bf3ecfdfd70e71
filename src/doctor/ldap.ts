import type { Database } from '../db/database.js';
import { readStatus } from '../directory/ldap/status.js';
import { EXAMPLES_SHOWN, type Finding, ok, warning } from './check.js';

/** A schedule that fails in the night would otherwise leave leavers active, unnoticed. */
export async function checkLdap(db: Database): Promise<Finding> {
  const { succeededAt, outcome, failedAt, error } = await readStatus(db);
  const fix = 'Mend that, and run `routeslip directory ldap sync`.';
  if (failedAt) return warning(`The synchronization of ${failedAt.toISOString()} failed. ${error}`, fix);
  if (!succeededAt) return ok('It has not been used.');
  const problems = (outcome?.problems ?? []).slice(0, EXAMPLES_SHOWN).map(({ dn, message }) => `${dn}: ${message}`);
  const message = `Last synchronized at ${succeededAt.toISOString()}`;
  return problems.length > 0 ? warning(`${message}, with problems.`, fix, problems) : ok(`${message}.`);
}
