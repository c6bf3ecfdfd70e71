import { proxyLocalActivities } from '@temporalio/workflow';
import type { LdapActivities, LdapRun } from '../ldap-contract.js';

// One try, since the schedule's next run is the retry.
const { synchLdap } = proxyLocalActivities<LdapActivities>({
  startToCloseTimeout: '1 hour',
  retry: { maximumAttempts: 1 },
});

/** One run of the LDAP schedule. */
export function routeslipLdap(): Promise<LdapRun> {
  return synchLdap();
}
