import type { DatabaseOptions } from '../connect.js';
import type { SummarySchedule } from '../mailer/api.js';
import { SUMMARIES_WORKFLOW_TYPE } from '../temporal/summaries-contract.js';
import { describeSingle, removeSingle, saveSingle } from './single.js';

const SCHEDULE = { id: 'routeslip-mail-summaries', code: 'WF_SUMMARY_SCHEDULE', workflowType: SUMMARIES_WORKFLOW_TYPE };

/** Has Temporal run `mail.sendSummaries` on a cron line, read in the installation's time zone. */
export function scheduleSummaries(request: { cron: string }, options: DatabaseOptions = {}): Promise<SummarySchedule> {
  return saveSingle(SCHEDULE, request?.cron, options);
}

export function getSummarySchedule(options: DatabaseOptions = {}): Promise<SummarySchedule> {
  return describeSingle(SCHEDULE, options);
}

export function removeSummarySchedule(options: DatabaseOptions = {}): Promise<void> {
  return removeSingle(SCHEDULE, options);
}
