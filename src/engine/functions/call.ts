import type { Transaction } from '../../db/database.js';
import type { Activity } from '../../definitions/model.js';
import type { Plan, PlannedNode } from '../../definitions/plan.js';
import { SetupError } from '../../errors.js';
import type { Place, State } from '../../interpreter/state.js';
import type { Session } from '../session.js';
import { standardFunction } from '../standard/index.js';
import type { Note, RunningItem } from '../stored-item.js';
import { type Attempt, type Invocation, invoke } from './invoke.js';
import type { FunctionRegistry } from './registry.js';
import type { FunctionContext, Mode } from './types.js';

/** One visit of one node of an item. */
export interface NodeCall {
  item: RunningItem;
  plan: Plan;
  state: State;
  place: Place;
  mode: Mode;
}

export function functionName(activity: Activity): string | undefined {
  return 'function' in activity ? activity.function : undefined;
}

export function isStandard({ activity }: PlannedNode): boolean {
  return standardFunction(functionName(activity) ?? '') !== undefined;
}

/** Whether this call would run any of the user's code. */
export function hasHandler(functions: FunctionRegistry, planned: PlannedNode, mode: Mode): boolean {
  const name = functionName(planned.activity) ?? '';
  const standard = standardFunction(name);
  return (standard ? standard.callsUserCode && standard[mode] : functions.find(name)?.[mode]) !== undefined;
}

/** Calls the node's function in one mode, and gives what `read` makes of its result. No handler gives no result. */
export async function callFunction<T>(
  session: Session<Transaction>,
  call: NodeCall,
  options: Pick<Invocation, 'key' | 'step' | 'notification'>,
  read: (returned: unknown) => T,
): Promise<Attempt<T> & { note?: Note }> {
  const { item, plan, state, place, mode } = call;
  const planned = plan.at(place);
  const invocation = { item, planned, visit: place.id, ...options };
  const name = functionName(planned.activity);
  if (name === undefined) {
    const isEvent = planned.activity.kind === 'event' && mode === 'run';
    return isEvent
      ? { error: new SetupError('WFENG_EVENT', 'This Routeslip cannot raise or send events.') }
      : { value: read(null) };
  }

  const standard = standardFunction(name);
  if (standard) {
    const handler = standard[mode];
    if (!handler) return { value: read(null) };
    let note: Note | undefined;
    const attempt = await invoke(session, invocation, async (context, db) => {
      const insight = { item, plan, planned, state, place, session: { ...session, db } };
      return read(await handler(Object.assign(context, insight, { note: (given: Note) => (note = given) })));
    });
    return 'value' in attempt ? { ...attempt, note } : attempt;
  }

  const functions = await session.functions();
  const handlers = functions.find(name);
  if (!handlers) return { error: functions.missing(name) };
  const handler = handlers[mode];
  if (!handler) return { value: read(null) };
  return invoke(session, invocation, async (context) => {
    await prepareSession(functions, item, context, { maySwitch: options.step !== undefined });
    return read(await handler(context));
  });
}

/** Lets the item type's selector set up the session state that its functions need. A caller's own is never replaced. */
export async function prepareSession(
  functions: FunctionRegistry,
  { selector }: RunningItem,
  context: FunctionContext,
  { maySwitch }: { maySwitch: boolean },
): Promise<void> {
  if (!selector) return;
  const handlers = functions.find(selector);
  if (!handlers) throw functions.missing(selector);
  const suits = String(await handlers.testContext?.(context)).toUpperCase();
  if (suits !== 'TRUE' && (suits !== 'FALSE' || maySwitch)) await handlers.setContext?.(context);
}
