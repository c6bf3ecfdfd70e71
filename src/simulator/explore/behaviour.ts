import type { PlannedNode } from '../../definitions/plan.js';
import type { Scope } from '../../definitions/scope.js';
import { constantOf, parameterValue, standardFunction } from '../../definitions/walk.js';
import { NO_MATCH, TIE } from '../../engine/standard/tally.js';
import { type GraphNode, NO_RESULT, TIMEOUT } from '../../interpreter/graph.js';
import { responseAttributes } from '../../notifications/message.js';
import { answersTo, resultsOf } from '../results.js';

/** All that a node can do, whatever the item's attributes. Of a subprocess or an And, only `#TIMEOUT` counts. */
export interface Behaviour {
  /** The results with which it can complete as soon as it is reached. */
  now: readonly string[];
  /** If it can wait: the results with which that can end, `#TIMEOUT` among them. */
  later?: readonly string[];
}

const ALWAYS_WAIT = ['WAIT', 'DEFER'];
const NEVER_GIVE_A_RESULT = [...ALWAYS_WAIT, 'ASSIGN'];
const MAY_WAIT = ['WAITFORFLOW'];

export function behaviourOf(scope: Scope, planned: PlannedNode, { kind }: GraphNode): Behaviour {
  const { activity } = planned;
  const { choices, mayBeEmpty } = resultsOf(scope, planned);
  const standard = standardFunction(activity) ?? '';
  const declared = [...choices.map(({ code }) => code), ...(mayBeEmpty ? [NO_RESULT] : [])];
  const results = NEVER_GIVE_A_RESULT.includes(standard) ? [NO_RESULT] : declared;
  const timeouts = hasTimeout(planned) ? [TIMEOUT] : [];

  if (activity.kind === 'notification') {
    const definition = scope.message(activity.message);
    if (!definition || responseAttributes({ definition }).length === 0) return { now: [NO_RESULT] };
    const answers = answersTo(scope, planned) ?? [NO_RESULT];
    if (standard === 'VOTEFORRESULTTYPE') return { now: [], later: outcomesOfVote(planned, answers) };
    // A post-notification function may put any of the node's results in place of the answer.
    return { now: [], later: [...new Set([...answers, ...(activity.function ? results : []), ...timeouts])] };
  }
  const later = [...results, ...timeouts];
  if (kind !== 'function' || ALWAYS_WAIT.includes(standard)) return { now: [], later };
  // Nobody gives a function a timeout unless it can leave its node open.
  const mayWait = standard
    ? MAY_WAIT.includes(standard) || (standard === 'NOTIFY' && !!activity.result)
    : hasTimeout(planned);
  return mayWait ? { now: results, later } : { now: results };
}

function hasTimeout({ node: { timeout } }: PlannedNode): boolean {
  return timeout !== undefined && !Object.values(timeout).includes(0);
}

function outcomesOfVote(planned: PlannedNode, responses: readonly string[]): string[] {
  const { node, activity } = planned;
  const sources = responses.map((code) => parameterValue(node, activity, code));
  const isOpen = sources.some((source) => source && 'attribute' in source);
  const thresholds = sources.flatMap((source) => (constantOf(source) ? Number(constantOf(source)) : []));
  const [lowest = 100, next = 100] = thresholds.sort((a, b) => a - b);
  const defaults = sources.filter((source) => !source || constantOf(source) === '').length;
  const option = parameterValue(node, activity, 'VOTING_OPTION');
  const talliesOnTimeout = ['WAIT_FOR_ALL_VOTES', 'TALLY_ON_EVERY_VOTE'].includes(constantOf(option) ?? '');
  return [
    ...responses,
    ...(isOpen || defaults > 1 || lowest + next < 100 ? [TIE] : []),
    ...(defaults === 0 ? [NO_MATCH] : []),
    ...(hasTimeout(planned) && !talliesOnTimeout ? [TIMEOUT] : []),
  ];
}
