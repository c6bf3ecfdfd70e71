import { asOddities, error, type Finding, listed, type Path, suggest, warning } from '../finding.js';
import type { Activity, Process, ProcessNode } from '../model.js';
import { TRANSITION_KEYWORDS } from '../names.js';
import type { Scope } from '../scope.js';
import { constantOf, parameterValue, processesOf, standardFunction } from '../walk.js';

const { default: DEFAULT, any: ANY, timeout: TIMEOUT } = TRANSITION_KEYWORDS;

/** Results that the engine itself gives, whatever an activity's lookup. */
const ENGINE_RESULTS = [
  '#TIE',
  '#NOMATCH',
  '#FORCE',
  '#NULL',
  '#EXCEPTION',
  '#MAIL',
  '#NOTIFICATION',
  '#STUCK',
  TIMEOUT,
];

export function* checkTransitions(scope: Scope): Generator<Finding> {
  for (const { process, path: processPath } of processesOf(scope.own)) {
    const labels = new Set(process.nodes.map(({ label }) => label));
    for (const [index, node] of process.nodes.entries()) {
      const path = [...processPath, 'nodes', index];
      const activity = scope.activity(node.activity);
      const wrongCodes = activity ? [...checkCodes(scope, node, activity, path)] : [];
      yield* asOddities(wrongCodes);
      yield* checkTargets(process, labels, node, path);
      if (!talliesOnTimeout(node, activity)) yield* checkTimeoutPair(node, path);
      if (node.end) yield* asOddities(checkEnd(scope, process, node, path));
      else if (activity && wrongCodes.length === 0) yield* checkWaysOut(scope, node, activity, path);
    }
  }
}

function* checkTargets(process: Process, labels: Set<string>, node: ProcessNode, path: Path): Generator<Finding> {
  const seen = new Set<string>();
  for (const [index, { result, to }] of node.transitions.entries()) {
    const at = [...path, 'transitions', index, 'to'];
    const arrow = JSON.stringify([result, to]);
    if (seen.has(arrow)) yield error(at, `Node ${node.label} leads to ${to} twice.`, 'Remove one.');
    seen.add(arrow);
    if (labels.has(to)) continue;
    yield error(at, `Process ${process.name} has no node ${to}.`, suggest(to, [...labels], 'Add it under nodes.'));
  }
}

function* checkCodes(scope: Scope, node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const codes = scope.codes(activity.result);
  for (const [index, { result }] of node.transitions.entries()) {
    if (result === DEFAULT || result === ANY || ENGINE_RESULTS.includes(result) || codes?.includes(result)) continue;
    const at = [...path, 'transitions', index, 'result'];
    const keyword = Object.keys(TRANSITION_KEYWORDS).find((word) => word === result.toLowerCase());
    const hint = keyword && `The keyword is written in lower case: ${keyword}.`;
    if (codes) {
      const choices = result.startsWith('#') ? ENGINE_RESULTS : codes;
      yield error(
        at,
        `${result} is not a code of ${activity.result}, the result of ${node.label}.`,
        hint ?? suggest(result, choices),
      );
    } else if (!mayGiveCodes(scope, activity)) {
      const fix = activity.kind === 'notification' ? 'Give its message a result' : 'Give it a function';
      yield error(at, `Node ${node.label} has no result, so it never gives ${result}.`, hint ?? `${fix}, or use next.`);
    }
  }
}

/** Code may give results that no lookup declares. An unresolved lookup or message has an error of its own. */
function mayGiveCodes(scope: Scope, activity: Activity): boolean {
  if (activity.result !== undefined) return true;
  if (activity.kind === 'notification') return activity.function !== undefined || !scope.message(activity.message);
  return !['NOOP', 'ANDJOIN', 'ORJOIN'].includes(standardFunction(activity) ?? '');
}

function talliesOnTimeout(node: ProcessNode, activity: Activity | undefined): boolean {
  if (!activity || !node.timeout || standardFunction(activity) !== 'VOTEFORRESULTTYPE') return false;
  const option = constantOf(parameterValue(node, activity, 'VOTING_OPTION'))?.toUpperCase();
  return option === 'WAIT_FOR_ALL_VOTES' || option === 'TALLY_ON_EVERY_VOTE';
}

function* checkTimeoutPair({ label, timeout, transitions, end }: ProcessNode, path: Path): Generator<Finding> {
  const index = transitions.findIndex(({ result }) => result === TIMEOUT);
  if (timeout && index < 0) {
    const message = `Node ${label} has a timeout and no timeout transition, so timing out is an error.`;
    yield warning([...path, 'timeout'], message, 'Add on: { timeout: LABEL }.');
  } else if (!timeout && index >= 0 && !end) {
    const message = `Node ${label} has a timeout transition and no timeout.`;
    yield warning([...path, 'transitions', index, 'result'], message, 'Add one, such as timeout: 2d.');
  }
}

function* checkEnd(scope: Scope, process: Process, node: ProcessNode, path: Path): Generator<Finding> {
  const { label, endResult } = node;
  const codes = scope.codes(process.result);
  const at = [...path, 'endResult'];
  if (endResult === undefined) {
    if (codes)
      yield warning(at, `${label} ends process ${process.name} without a result.`, `End with one of ${listed(codes)}.`);
  } else if (process.result === undefined) {
    const message = `${label} ends with ${endResult}, and process ${process.name} declares no result.`;
    yield warning(at, message, 'Give the process result: LOOKUP, or write end: true.');
  } else if (codes && !codes.includes(endResult) && !ENGINE_RESULTS.includes(endResult)) {
    yield error(
      at,
      `${endResult} is not a code of ${process.result}, the result of ${process.name}.`,
      suggest(endResult, codes),
    );
  }
  if (node.transitions.some(({ result }) => result !== TIMEOUT)) {
    yield warning(
      [...path, 'transitions'],
      `${label} ends its process, so nothing can follow it.`,
      'Remove the transition, or end.',
    );
  }
}

function* checkWaysOut(scope: Scope, node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const handled = new Set(node.transitions.map(({ result }) => result));
  if (handled.has(DEFAULT) || handled.has(ANY)) return;
  if (handled.size === 0) {
    yield warning(path, `Node ${node.label} is a dead end.`, 'Add next: LABEL, or end: true if the process ends here.');
    return;
  }
  const unhandled = possibleResults(scope, activity).filter((code) => !handled.has(code));
  if (unhandled.length > 0) {
    const message = `Node ${node.label} leads nowhere on ${listed(unhandled)}.`;
    yield warning([...path, 'transitions'], message, 'Add a transition for each, or one for default.');
  } else if (handled.size === 1 && handled.has(TIMEOUT) && standardFunction(activity) !== 'BLOCK') {
    yield warning(path, `Node ${node.label} is a dead end unless it times out.`, 'Add next: LABEL.');
  }
}

function possibleResults(scope: Scope, activity: Activity): string[] {
  if (activity.kind === 'process') return [...new Set(activity.nodes.flatMap(({ endResult }) => endResult ?? []))];
  return scope.codes(activity.result) ?? [];
}
