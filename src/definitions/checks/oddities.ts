import { type Finding, type Path, quoted, warning } from '../finding.js';
import type { Activity, ProcessNode } from '../model.js';
import { BUILT_IN_TYPES, ERROR_TYPE } from '../names.js';
import type { Scope } from '../scope.js';
import { activitiesOf, nodesOf } from '../walk.js';

const AWKWARD = /[\s?/&:()]/;

/** What Oracle's files hold and ours would not. None of it stops a load. */
export function* checkOddities(scope: Scope): Generator<Finding> {
  const { name, attributes, lookups, messages, activities } = scope.own;
  if (messages.length > 0 && activities.length === 0 && !BUILT_IN_TYPES.includes(name)) {
    yield warning(['name'], `Item type ${name} has messages and no activities.`, 'That is fine if others send them.');
  }
  for (const [list, parts] of Object.entries({ attributes, lookups, messages, activities })) {
    for (const [index, part] of parts.entries()) yield* checkSpelling(part.name, [list, index]);
  }
  yield* checkErrorProcesses(scope);
  for (const { activity, path } of activitiesOf(scope.own)) yield* checkActivity(activity, path);
  for (const { node, path } of nodesOf(scope.own)) yield* checkNode(node, path);
}

function* checkSpelling(name: string, path: Path): Generator<Finding> {
  if (!AWKWARD.test(name)) return;
  yield warning(path, `The name ${quoted(name)} holds a space or a sign.`, 'It works, and needs quotes in a shell.');
}

/** Each is told once, since a file may name the same one hundreds of times. */
function* checkErrorProcesses(scope: Scope): Generator<Finding> {
  const told = new Set<string>();
  for (const { activity, path } of activitiesOf(scope.own)) {
    const { errorProcess } = activity;
    if (!errorProcess || scope.activity(errorProcess)) continue;
    const name = `${errorProcess.itemType}/${errorProcess.name}`;
    if (told.has(name)) continue;
    told.add(name);
    const fix = `Load the file that has it. Until then ${ERROR_TYPE}/RETRY_ONLY runs in its place.`;
    yield warning([...path, 'errorProcess'], `There is no error process ${name}.`, fix);
  }
}

function* checkActivity(activity: Activity, path: Path): Generator<Finding> {
  const { name, kind, wft = {} } = activity;
  for (const field of ['FUNCTION', 'EXPAND_ROLE']) {
    if (kind !== 'process' || typeof wft[field] !== 'string') continue;
    yield warning(
      [...path, 'wft', field],
      `Process ${name} has the field ${field}, which has no effect.`,
      'Remove it.',
    );
  }
  if (kind === 'function' && wft.FUNCTION === null) {
    yield warning(path, `Activity ${name} names no function, so it does nothing.`, 'Name one.');
  }
  if ('function' in activity && activity.function?.includes(',')) {
    const fix = `Did you mean ${activity.function.replace(',', '.')}?`;
    yield warning([...path, 'function'], `The function ${activity.function} has a comma in its name.`, fix);
  }
  if (kind === 'notification' && activity.result && wft.RESULT_TYPE === '*') {
    const message = `${name} has no result type, and its message asks for ${activity.result}.`;
    yield warning([...path, 'result'], message, 'Give it that result type, or take RESULT off the message.');
  }
}

function* checkNode({ label, end, performer, wft = {} }: ProcessNode, path: Path): Generator<Finding> {
  yield* checkSpelling(label, path);
  if (!end && typeof wft.DEFAULT_RESULT === 'string') {
    const message = `Node ${label} is no end, so its DEFAULT_RESULT has no effect.`;
    yield warning([...path, 'wft', 'DEFAULT_RESULT'], message, 'Remove it.');
  }
  if (performer && 'constant' in performer && String(wft.PERFORM_ROLE ?? performer.constant).startsWith('~WF_TMP')) {
    const message = `The performer of ${label} is a placeholder of Oracle's Builder, and is taken to be ${performer.constant}.`;
    yield warning([...path, 'performer'], message, "If that is not the role's name, write the name.");
  }
}
