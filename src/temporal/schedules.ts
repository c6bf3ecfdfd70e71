import { type Client, ScheduleAlreadyRunning, ScheduleNotFoundError } from '@temporalio/client';
import { InvalidInputError, messageOf, NotFoundError } from '../errors.js';
import type { Settings } from '../settings.js';
import { connectTemporal } from './client.js';
import { TASK_QUEUE } from './names.js';

const GRPC_INVALID_ARGUMENT = 3;

/** One of our Temporal Schedules. `code` is that of its errors. */
export interface ScheduleKey {
  id: string;
  code: string;
}

export interface CronJob {
  cron: string;
  timeZone: string;
  workflowType: string;
  args: unknown[];
}

export interface CronSchedule extends Omit<CronJob, 'workflowType'> {
  id: string;
  paused: boolean;
  nextRun: Date | null;
  lastRun: Date | null;
}

export async function withTemporal<T>(settings: Settings, work: (client: Client) => Promise<T>): Promise<T> {
  const temporal = await connectTemporal(settings);
  try {
    return await work(temporal.client);
  } finally {
    await temporal.close();
  }
}

/** Creates the schedule, or replaces the one that is there. */
export async function saveCronSchedule(client: Client, key: ScheduleKey, job: CronJob): Promise<CronSchedule> {
  const { cron, timeZone, workflowType, args } = job;
  const spec = { cronExpressions: [cron], timezone: timeZone };
  // Temporal turns a cron line into calendars, so the line itself is kept with the workflow that it starts.
  const memo = { cron };
  const action = {
    type: 'startWorkflow' as const,
    workflowId: key.id,
    workflowType,
    taskQueue: TASK_QUEUE,
    args,
    memo,
  };
  try {
    await client.schedule.create({ scheduleId: key.id, spec, action }).catch((error: unknown) => {
      if (!(error instanceof ScheduleAlreadyRunning)) throw error;
      return client.schedule.getHandle(key.id).update((schedule) => ({ ...schedule, spec, action }));
    });
  } catch (error) {
    const { cause } = error as { cause?: { code?: number; details?: string } };
    if (!(error instanceof TypeError) && cause?.code !== GRPC_INVALID_ARGUMENT) throw error;
    const reason = cause?.details ?? messageOf(error);
    throw new InvalidInputError(key.code, `"${cron}" is not a cron line such as "0 3 * * *": ${reason}.`);
  }
  return describeCronSchedule(client, key);
}

export async function describeCronSchedule(client: Client, key: ScheduleKey): Promise<CronSchedule> {
  const { spec, action, state, info } = await client.schedule.getHandle(key.id).describe().catch(missing(key));
  return {
    id: key.id,
    cron: String(action.memo?.cron ?? ''),
    timeZone: spec.timezone ?? 'UTC',
    args: [...(action.args ?? [])],
    paused: state.paused,
    nextRun: info.nextActionTimes[0] ?? null,
    lastRun: info.recentActions.at(-1)?.takenAt ?? null,
  };
}

export async function deleteCronSchedule(client: Client, key: ScheduleKey): Promise<void> {
  await client.schedule.getHandle(key.id).delete().catch(missing(key));
}

function missing({ id, code }: ScheduleKey): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ScheduleNotFoundError)) throw error;
    throw new NotFoundError(code, `Temporal has no schedule ${id}.`);
  };
}
