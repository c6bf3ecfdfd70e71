import { connect, type DatabaseOptions, settingsOf } from './connect.js';
import type { LdapSchedule } from './directory/api.js';
import { requiredText } from './engine/calls/arguments.js';
import { LDAP_WORKFLOW_TYPE } from './temporal/ldap-contract.js';
import type { CronSchedule } from './temporal/schedules.js';

const KEY = { id: 'routeslip-ldap', code: 'WF_LDAP_SCHEDULE' };
const EVERY_TEN_MINUTES = '*/10 * * * *';

const load = (): Promise<typeof import('./temporal/schedules.js')> => import('./temporal/schedules.js');

/** Has Temporal run `directory.synchChanges`, by default every ten minutes. The workers need the LDAP settings. */
export async function scheduleLdapChanges(
  request: { cron?: string } = {},
  options: DatabaseOptions = {},
): Promise<LdapSchedule> {
  const cron = requiredText(request.cron ?? EVERY_TEN_MINUTES, 'cron');
  const wf = await connect(options);
  const { timeZone } = await wf.engine.configure().finally(wf.close);
  const job = { cron, timeZone, workflowType: LDAP_WORKFLOW_TYPE, args: [] };
  const { withTemporal, saveCronSchedule } = await load();
  return shown(await withTemporal(settingsOf(options), (client) => saveCronSchedule(client, KEY, job)));
}

export async function getLdapSchedule(options: DatabaseOptions = {}): Promise<LdapSchedule> {
  const { withTemporal, describeCronSchedule } = await load();
  return shown(await withTemporal(settingsOf(options), (client) => describeCronSchedule(client, KEY)));
}

export async function removeLdapSchedule(options: DatabaseOptions = {}): Promise<void> {
  const { withTemporal, deleteCronSchedule } = await load();
  await withTemporal(settingsOf(options), (client) => deleteCronSchedule(client, KEY));
}

function shown({ args: _args, ...schedule }: CronSchedule): LdapSchedule {
  return schedule;
}
