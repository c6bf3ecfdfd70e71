import { ApplicationFailure } from '@temporalio/activity';
import type { DirectoryApi } from '../directory/api.js';
import { messageOf, RouteslipError } from '../errors.js';
import type { Logger } from '../log.js';
import type { LdapActivities } from './ldap-contract.js';

export function createLdapActivities(directory: DirectoryApi, log: Logger): LdapActivities {
  return {
    async synchLdap() {
      try {
        const { problems, ...counts } = await directory.synchChanges();
        const run = { ...counts, problems: problems.length };
        log[problems.length > 0 ? 'warn' : 'debug'](run, 'The directory was synchronized with LDAP');
        return run;
      } catch (error) {
        log.error({ reason: messageOf(error) }, 'The directory could not be synchronized with LDAP');
        const code = error instanceof RouteslipError ? error.code : 'WF_LDAP';
        throw ApplicationFailure.nonRetryable('It failed. `routeslip directory ldap status` says why.', code);
      }
    },
  };
}
