import type { Client } from '@temporalio/client';
import type { PurgeSchedule, ScheduledPurge } from '../purge/api.js';
import { PURGE_WORKFLOW_TYPE } from './purge-contract.js';
import {
  type CronSchedule,
  deleteCronSchedule,
  describeCronSchedule,
  type ScheduleKey,
  saveCronSchedule,
} from './schedules.js';

export type ScheduleName = Pick<ScheduledPurge, 'itemType' | 'persistence'>;

/** There is one schedule for each item type, and one for all the types of each persistence. */
function keyOf({ itemType, persistence }: ScheduleName): ScheduleKey {
  const forAll = persistence === 'permanent' ? 'routeslip-purge-permanent' : 'routeslip-purge';
  return { id: itemType ? `routeslip-purge:${itemType}` : forAll, code: 'WF_PURGE_SCHEDULE' };
}

/** Creates the schedule, or replaces the one that is there. */
export async function saveSchedule(
  client: Client,
  { cron, timeZone, purge }: Pick<PurgeSchedule, 'cron' | 'timeZone' | 'purge'>,
): Promise<PurgeSchedule> {
  const job = { cron, timeZone, workflowType: PURGE_WORKFLOW_TYPE, args: [purge] };
  return toPurgeSchedule(await saveCronSchedule(client, keyOf(purge), job));
}

export async function describeSchedule(client: Client, name: ScheduleName): Promise<PurgeSchedule> {
  return toPurgeSchedule(await describeCronSchedule(client, keyOf(name)));
}

export function deleteSchedule(client: Client, name: ScheduleName): Promise<void> {
  return deleteCronSchedule(client, keyOf(name));
}

function toPurgeSchedule({ args, ...schedule }: CronSchedule): PurgeSchedule {
  return { ...schedule, purge: args[0] ?? {} };
}
