import type { LdapCounts } from '../directory/api.js';

export const LDAP_WORKFLOW_TYPE = 'routeslipLdap';

/** Numbers alone: the worker has the settings, and the problems, which name people, stay in PostgreSQL. */
export type LdapRun = LdapCounts & { problems: number };

export interface LdapActivities {
  synchLdap(): Promise<LdapRun>;
}
