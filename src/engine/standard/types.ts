import type { Transaction } from '../../db/database.js';
import type { Plan, PlannedNode } from '../../definitions/plan.js';
import type { Place, State } from '../../interpreter/state.js';
import type { ItemContext } from '../functions/context.js';
import type { FunctionContext, FunctionResult, Mode } from '../functions/types.js';
import type { Session } from '../session.js';
import type { Note, RunningItem } from '../stored-item.js';

/** A function's context without a database, and the engine's own view of the item beside it. */
export interface LocalContext extends ItemContext {
  item: RunningItem;
  plan: Plan;
  planned: PlannedNode;
  state: State;
  place: Place;
}

export interface StandardContext extends FunctionContext, LocalContext {
  /** On the function's savepoint. Status rows are up to date. */
  session: Session<Transaction>;
  /** Adds to the node's status row. */
  note(note: Note): void;
}

/** A `WF_STANDARD` function. It runs within the turn that reaches it, and a date that it defers to is a plain timer. */
export type StandardFunction = Partial<
  Record<Mode, (context: StandardContext) => FunctionResult | Promise<FunctionResult>>
> & {
  /** Whether a forced synchronous item may use it. */
  synchronous?: true;
  /** It may call the user's code, so like that code it gets a turn to itself, and runs before the item is locked. */
  callsUserCode?: true;
};

/** One that needs no database, and so runs in the simulator as it stands. */
export interface LocalFunction extends StandardFunction {
  run(context: LocalContext): FunctionResult;
}
