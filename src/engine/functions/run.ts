import type { RetryPolicy } from '../../definitions/model.js';
import type { PlannedNode } from '../../definitions/plan.js';
import { EXCEPTION } from '../../interpreter/graph.js';
import type { Outcome } from '../../interpreter/input.js';
import { findVisit } from '../../interpreter/queries.js';
import type { Call, Lane, Place, State, Undo } from '../../interpreter/state.js';
import { latestOfVisit } from '../../notifications/read.js';
import { notificationContext } from '../responses.js';
import type { Step } from '../step.js';
import type { LoadedItem, Note } from '../stored-item.js';
import { callFunction, isStandard } from './call.js';
import { FunctionError, getError } from './failure.js';
import type { Attempt } from './invoke.js';
import { type Answer, readResult } from './result.js';
import type { Mode } from './types.js';

/** A turn is a local activity, which is meant to be short. A function that may need longer runs in the background. */
export const LONGEST_IN_TURN_MS = 5 * 60_000;
const DEFAULT_TIME_LIMIT_MS = { turn: 60_000, background: 60 * 60_000 };
const LONGEST_TIME_LIMIT_MS = 20 * 24 * 60 * 60_000;

export type Runner = keyof typeof DEFAULT_TIME_LIMIT_MS;

export interface Finding {
  outcome: Outcome;
  note?: Note;
}

export function modeOf(work: Call | Undo): Mode {
  return work.do === 'undo' ? 'cancel' : ({ RUN: 'run', TIMEOUT: 'timeout', RETRY: 'retry' } as const)[work.mode];
}

export function deferredLane({ settings }: LoadedItem): Lane {
  return settings.holdDeferred ? 'held' : 'background';
}

/** Calls a node's function in a worker's step, within its time limit, and says what that means for the node. */
export async function runFunction(
  step: Step,
  item: LoadedItem,
  { state, place, mode, runner }: { state: State; place: Place; mode: Mode; runner: Runner },
): Promise<Finding> {
  const planned = item.plan.at(place);
  const { runs = 0, failures = 0 } = findVisit(state, place.id) ?? {};
  const key = [place.id, mode, ...(runs > 0 && mode !== 'cancel' ? [runs] : [])].join('-');
  const limit = timeLimit(planned, runner);

  async function call(): Promise<Attempt<Answer> & { note?: Note }> {
    await step.allowIdle(limit);
    const sent = planned.activity.kind === 'notification' ? await latestOfVisit(step.db, item.id, place.id) : undefined;
    return callFunction(
      step,
      { item, plan: item.plan, state, place, mode },
      { key, step: { timeLimitMs: limit, signal: step.signal }, notification: sent && notificationContext(sent) },
      (returned) => readResult(returned, item.settings.timeZone),
    );
  }

  const began = performance.now();
  const attempt = step.overdue.has(key) ? { error: step.overdue.get(key) } : await call();
  if ('value' in attempt) {
    const found = toFinding(attempt.value, item, planned);
    return { ...found, note: merged(failures > 0 ? { error: null } : undefined, found.note, attempt.note) };
  }

  const note = { error: getError(attempt.error) };
  const policy =
    'retry' in planned.activity && (mode === 'run' || mode === 'timeout') ? planned.activity.retry : undefined;
  const isDeliberate = attempt.error instanceof FunctionError;
  if (!policy || isDeliberate || failures + 1 >= policy.attempts)
    return { outcome: { status: 'ERROR', result: EXCEPTION }, note };
  const until = Math.ceil(item.now + (performance.now() - began) + backOff(policy, failures));
  return { outcome: { status: 'DEFERRED', lane: runner, until, failed: true }, note };
}

function toFinding(answer: Answer, item: LoadedItem, planned: PlannedNode): Finding {
  switch (answer.status) {
    case 'DEFERRED':
      return { outcome: { ...answer, lane: answer.until && isStandard(planned) ? 'turn' : deferredLane(item) } };
    case 'NOTIFIED':
      return { outcome: { status: 'NOTIFIED', nid: answer.nid }, note: { nid: answer.nid, assignedUser: answer.user } };
    case 'ERROR': {
      const error = { name: answer.result, message: `The function returned ERROR:${answer.message}`, stack: null };
      return { outcome: { status: 'ERROR', result: answer.result }, note: { error } };
    }
    default:
      return { outcome: answer };
  }
}

function timeLimit({ activity }: PlannedNode, runner: Runner): number {
  const asked = ('timeLimitMs' in activity && activity.timeLimitMs) || DEFAULT_TIME_LIMIT_MS[runner];
  return Math.min(asked, runner === 'turn' ? LONGEST_IN_TURN_MS : LONGEST_TIME_LIMIT_MS);
}

function backOff({ delayMs, backoff, maxDelayMs }: RetryPolicy, failures: number): number {
  return Math.min(delayMs * backoff ** failures, maxDelayMs);
}

function merged(...notes: (Note | undefined)[]): Note | undefined {
  return notes.some((note) => note) ? Object.assign({}, ...notes) : undefined;
}
