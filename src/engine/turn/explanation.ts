import type { Plan } from '../../definitions/plan.js';
import { NO_RESULT, successors } from '../../interpreter/graph.js';
import type { Cause, Effect } from '../../interpreter/input.js';
import { childrenOf, nodeOf } from '../../interpreter/queries.js';
import type { Place, State, Visit } from '../../interpreter/state.js';
import type { Failure } from '../functions/failure.js';

/** Where an item stands, and the effects that have just brought it there. */
interface Course {
  item: { plan: Plan };
  state: State;
  effects: readonly Effect[];
}

export function explain(course: Course, place: Place, cause: Exclude<Cause, 'reported'>): Failure {
  const failure = (name: string, message: string): Failure => ({ name, message, stack: null });
  switch (cause) {
    case 'unhandled timeout':
      return failure('WFENG_TIMEOUT', `${place.label} timed out, and has no timeout transition.`);
    case 'endless loop':
      return failure(
        'WFENG_STEP_LIMIT',
        `${place.label} seems to be in an endless loop: the item reached the stepLimit setting, ` +
          `${course.state.rules.stepLimit}, without a pause of a second or more.`,
      );
    case 'stuck':
      return failure(
        'WFENG_STUCK',
        [`${place.label} cannot advance to an End node.`, ...deadEnds(course, place)].join(' '),
      );
  }
}

function deadEnds({ effects, state, item }: Course, process: Place): string[] {
  const leadsNowhere = (visit: Visit): boolean =>
    visit.parent === process.id &&
    visit.status === 'COMPLETE' &&
    successors(nodeOf(item.plan.graph, visit), visit.result ?? NO_RESULT).length === 0;
  const stopped = effects.flatMap((effect) =>
    effect.type === 'status' && leadsNowhere(effect.visit) ? [effect.visit] : [],
  );
  const waiting = childrenOf(state, process.id).filter(({ status }) => status === 'WAITING');
  return [
    ...stopped.map(
      ({ label, result }) => `No transition leaves ${label}${result === NO_RESULT ? '' : ` for result ${result}`}.`,
    ),
    ...waiting.map(({ label }) => `${label} waits for a branch that will not come.`),
  ];
}
