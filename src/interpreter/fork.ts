import { Draft } from './draft.js';
import type { Graph } from './graph.js';
import { backgroundJobs, findVisit } from './queries.js';
import type { State, VisitId } from './state.js';
import type { Transition } from './transition.js';

export interface Fork {
  /** The visit whose function asks for the fork. Run again in the copy, it would fork again. */
  caller?: VisitId;
  /** The ids of the copy's own notifications, by those of the original's. */
  nids: ReadonlyMap<number, number>;
}

/** The state of a copy that stands where the original does. */
export function fork(graph: Graph, original: State, { caller, nids }: Fork): Transition {
  const draft = new Draft(graph, original);
  const { state } = draft;
  for (const visit of state.visits) if (visit.nid !== undefined) visit.nid = nids.get(visit.nid) ?? visit.nid;

  const calling = findVisit(state, caller);
  const isRunning =
    state.agenda.some((task) => task.do === 'call' && task.visit === caller) ||
    backgroundJobs(state).some(({ visit }) => visit === calling);
  if (calling && isRunning) {
    draft.dropTasks(({ visit }) => visit === caller);
    draft.update(calling, { status: 'NOTIFIED', deferral: undefined, failures: undefined });
  }
  return { state, effects: draft.effects };
}
