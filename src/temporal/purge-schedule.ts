import {
  type Client,
  ScheduleAlreadyRunning,
  type ScheduleDescription,
  ScheduleNotFoundError,
} from '@temporalio/client';
import { InvalidInputError, messageOf, NotFoundError } from '../errors.js';
import type { PurgeSchedule, ScheduledPurge } from '../purge/api.js';
import { TASK_QUEUE } from './names.js';
import { PURGE_WORKFLOW_TYPE } from './purge-contract.js';

const GRPC_INVALID_ARGUMENT = 3;

/** Temporal turns a cron line into calendars, so the line itself is kept with the workflow that it starts. */
type Memo = Pick<PurgeSchedule, 'cron'>;

export type ScheduleName = Pick<ScheduledPurge, 'itemType' | 'persistence'>;

/** There is one schedule for each item type, and one for all the types of each persistence. */
function scheduleId({ itemType, persistence }: ScheduleName): string {
  if (itemType) return `routeslip-purge:${itemType}`;
  return persistence === 'permanent' ? 'routeslip-purge-permanent' : 'routeslip-purge';
}

/** Creates the schedule, or replaces the one that is there. */
export async function saveSchedule(
  client: Client,
  { cron, timeZone, purge }: Pick<PurgeSchedule, 'cron' | 'timeZone' | 'purge'>,
): Promise<PurgeSchedule> {
  const id = scheduleId(purge);
  const memo: Memo = { cron };
  const spec = { cronExpressions: [cron], timezone: timeZone };
  const action = {
    type: 'startWorkflow' as const,
    workflowId: id,
    workflowType: PURGE_WORKFLOW_TYPE,
    taskQueue: TASK_QUEUE,
    args: [purge],
    memo,
  };
  try {
    await client.schedule.create({ scheduleId: id, spec, action }).catch((error: unknown) => {
      if (!(error instanceof ScheduleAlreadyRunning)) throw error;
      return client.schedule.getHandle(id).update((schedule) => ({ ...schedule, spec, action }));
    });
  } catch (error) {
    const { cause } = error as { cause?: { code?: number; details?: string } };
    if (!(error instanceof TypeError) && cause?.code !== GRPC_INVALID_ARGUMENT) throw error;
    const reason = cause?.details ?? messageOf(error);
    throw new InvalidInputError('WF_PURGE_SCHEDULE', `"${cron}" is not a cron line such as "0 3 * * *": ${reason}.`);
  }
  return describeSchedule(client, purge);
}

export async function describeSchedule(client: Client, name: ScheduleName): Promise<PurgeSchedule> {
  const found = await client.schedule.getHandle(scheduleId(name)).describe().catch(missing(name));
  return toPurgeSchedule(found);
}

export async function deleteSchedule(client: Client, name: ScheduleName): Promise<void> {
  await client.schedule.getHandle(scheduleId(name)).delete().catch(missing(name));
}

function toPurgeSchedule({ scheduleId: id, spec, action, state, info }: ScheduleDescription): PurgeSchedule {
  return {
    id,
    cron: String(action.memo?.cron ?? ''),
    timeZone: spec.timezone ?? 'UTC',
    purge: action.args?.[0] ?? {},
    paused: state.paused,
    nextRun: info.nextActionTimes[0] ?? null,
    lastRun: info.recentActions.at(-1)?.takenAt ?? null,
  };
}

function missing(name: ScheduleName): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ScheduleNotFoundError)) throw error;
    throw new NotFoundError('WF_PURGE_SCHEDULE', `Temporal has no schedule ${scheduleId(name)}.`);
  };
}
