import type { TurnResult } from '../../engine/turn/contract.js';
import type { Graph } from '../../interpreter/graph.js';
import { NOT_STARTED, type State } from '../../interpreter/state.js';
import { transition } from '../../interpreter/transition.js';

/** The workflow's copy of an item's control state. The one that counts is in PostgreSQL. */
export interface Copy {
  turn: number;
  graph: Graph;
  state: State;
  /** The database's clock at the last turn. */
  now: number;
}

export const NO_COPY: Copy = { turn: 0, graph: {}, state: NOT_STARTED, now: 0 };

/** Walks the graph with the inputs that the turn took or, if the copy was behind, adopts the stored state. */
export function catchUp(copy: Copy, result: NonNullable<TurnResult>): Copy {
  const { turn, now } = result;
  if ('state' in result) return { turn, now, graph: result.graph ?? {}, state: result.state };
  const graph = { ...copy.graph, ...result.graph };
  const state = result.inputs.reduce((before, input) => transition(graph, before, input).state, copy.state);
  return { turn, now, graph, state };
}
