import { connect, type DatabaseOptions, settingsOf } from './connect.js';
import { requiredText } from './engine/calls/arguments.js';
import type { SummarySchedule } from './mailer/api.js';
import type { CronSchedule } from './temporal/schedules.js';
import { SUMMARIES_WORKFLOW_TYPE } from './temporal/summaries-contract.js';

const KEY = { id: 'routeslip-mail-summaries', code: 'WF_SUMMARY_SCHEDULE' };

const load = (): Promise<typeof import('./temporal/schedules.js')> => import('./temporal/schedules.js');

/** Has Temporal run `mail.sendSummaries` on a cron line, read in the installation's time zone. */
export async function scheduleSummaries(
  request: { cron: string },
  options: DatabaseOptions = {},
): Promise<SummarySchedule> {
  const cron = requiredText(request?.cron, 'cron');
  const wf = await connect(options);
  const { timeZone } = await wf.engine.configure().finally(wf.close);
  const job = { cron, timeZone, workflowType: SUMMARIES_WORKFLOW_TYPE, args: [] };
  const { withTemporal, saveCronSchedule } = await load();
  return shown(await withTemporal(settingsOf(options), (client) => saveCronSchedule(client, KEY, job)));
}

export async function getSummarySchedule(options: DatabaseOptions = {}): Promise<SummarySchedule> {
  const { withTemporal, describeCronSchedule } = await load();
  return shown(await withTemporal(settingsOf(options), (client) => describeCronSchedule(client, KEY)));
}

export async function removeSummarySchedule(options: DatabaseOptions = {}): Promise<void> {
  const { withTemporal, deleteCronSchedule } = await load();
  await withTemporal(settingsOf(options), (client) => deleteCronSchedule(client, KEY));
}

function shown({ args: _args, ...schedule }: CronSchedule): SummarySchedule {
  return schedule;
}
