import { likelyMeant } from '../../errors.js';
import { error, type Finding, oddity, type Path, quoted, suggest, warning } from '../finding.js';
import { parseWait } from '../format/duration.js';
import { type Activity, internalName, isReference, type ProcessNode, type ValueSource } from '../model.js';
import { ERROR_TYPE, resultAttribute, STANDARD_TYPE } from '../names.js';
import { isImported } from '../origin.js';
import type { Scope } from '../scope.js';
import { constantOf, parameterValue, standardFunction } from '../walk.js';
import { checkReference } from './references.js';

/** The usual slips in using the standard activities. */
export function* checkStandardUse(scope: Scope, node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const name = standardFunction(activity);
  if (name === undefined) return;
  if (!isReference(node.activity)) yield* checkInPlace(scope, name, activity, [...path, 'activity', 'function']);
  else if (node.activity.itemType === STANDARD_TYPE && name === 'NOOP') yield* checkIdleLabel(scope, node, path);
  if (name === 'NOTIFY') yield* checkNotify(scope, node, activity, path);
  if (name === 'WAIT') yield* checkWait(node, activity, path);
  if (name === 'VOTEFORRESULTTYPE') yield* checkThresholds(scope, node, activity, path);
}

function* checkInPlace(scope: Scope, name: string, activity: Activity, path: Path): Generator<Finding> {
  const standard = [...scope.contents(STANDARD_TYPE).activities.values()];
  const known = [...standard, ...scope.contents(ERROR_TYPE).activities.values()].flatMap(
    (candidate) => standardFunction(candidate) ?? [],
  );
  const twins = standard.filter((candidate) => candidate.kind === 'function' && standardFunction(candidate) === name);
  if (!known.includes(name)) {
    const meant = likelyMeant(name, known);
    const fix = meant ? `Did you mean WF_STANDARD.${meant}?` : 'Use a standard activity, as in activity: AND.';
    yield warning(path, `WF_STANDARD.${name} is not a standard function.`, fix);
  } else if (activity.kind === 'function' && twins.length > 0) {
    const fix = `Write ${twins.map((twin) => `activity: ${twin.name}`).join(', or ')}.`;
    yield warning(
      path,
      `Named in place, WF_STANDARD.${name} lacks the standard activity's parameters and result.`,
      fix,
    );
  }
}

function* checkIdleLabel(scope: Scope, { label, start, end }: ProcessNode, path: Path): Generator<Finding> {
  if (start || end || isImported(scope.own)) return;
  const name = label.replace(/[-_]\d+$/, '');
  const namesake =
    scope.activity({ itemType: scope.own.name, name }) ?? scope.activity({ itemType: STANDARD_TYPE, name });
  if (!namesake || standardFunction(namesake) === 'NOOP') return;
  const fix = `Add ${namesake.kind === 'process' ? 'process' : 'activity'}: ${name}, or choose another label.`;
  yield warning(path, `Node ${label} does nothing: a label does not pick the activity of its name.`, fix);
}

function* checkNotify(scope: Scope, node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const message = parameterValue(node, activity, 'MESSAGE');
  if (!message)
    yield oddity([...path, 'params'], `Node ${node.label} has no message to send.`, 'Add params: { MESSAGE: NAME }.');
  const name = constantOf(message);
  if (name === undefined) return;
  const index = node.values.findIndex(({ value }) => value === message);
  const at = index < 0 ? path : [...path, 'values', index, 'value'];
  yield* checkReference(scope, 'message', { itemType: scope.own.name, name: internalName(name) }, at);
}

function* checkWait(node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const given = (name: string): ValueSource | undefined => parameterValue(node, activity, name);
  const duration = constantOf(given('WAIT_FOR'));
  if (duration && !parseWait(duration)) {
    const fix = 'Write a duration such as 30s, 2h, 1d or 3 working days.';
    yield error([...path, 'values'], `WAIT_FOR cannot be ${quoted(duration)}.`, fix);
  }
  if (constantOf(given('WAIT_MODE')) === 'ABSOLUTE' && !given('WAIT_ABSOLUTE_DATE') && !given('WAIT_FOR')) {
    const fix = 'Add a duration such as WAIT_FOR: 2h, a WAIT_ABSOLUTE_DATE, or another WAIT_MODE.';
    yield warning(path, `Node ${node.label} has no date to wait for, so it does not wait.`, fix);
  }
}

/** A misspelt threshold would quietly make its response a default one. */
function* checkThresholds(scope: Scope, node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const message = activity.kind === 'notification' ? scope.message(activity.message) : undefined;
  const codes = message && scope.codes(resultAttribute(message)?.lookup);
  if (!codes) return;
  const known = [...codes, 'VOTING_OPTION'];
  for (const [index, { name }] of node.values.entries()) {
    if (name.startsWith('#') || known.includes(name)) continue;
    yield warning([...path, 'values', index], `${name} is not a response to ${message.name}.`, suggest(name, known));
  }
}
