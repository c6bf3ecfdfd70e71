import { error, type Finding, type Path, suggest, warning } from '../finding.js';
import type { Activity, Message, ProcessNode, Repeat, ValueSource } from '../model.js';
import { resultAttribute } from '../names.js';
import type { Scope } from '../scope.js';
import { standardFunction } from '../walk.js';
import { checkAttribute } from './references.js';
import { attributeHint } from './values.js';

const TERMS = ['remind', 'escalate', 'excludeOwner', 'commentRequired'] as const;

export function notifies(activity: Activity): boolean {
  return activity.kind === 'notification' || standardFunction(activity) === 'NOTIFY';
}

export function* checkPerformer(scope: Scope, performer: ValueSource | undefined, path: Path): Generator<Finding> {
  if (!performer) return;
  if ('attribute' in performer) {
    yield* checkAttribute(scope, performer.attribute, path, { by: 'A performer', types: ['role', 'text'] });
    return;
  }
  const hint = attributeHint(scope, performer.constant);
  if (performer.constant.trim() === '') yield error(path, 'The performer is empty.', 'Name a role.');
  else if (hint) yield warning(path, `The performer is the role named ${performer.constant}, not the attribute.`, hint);
}

/** Managers, reminders, escalation and the safeguards on a response. */
export function* checkTerms(scope: Scope, node: ProcessNode, activity: Activity, path: Path): Generator<Finding> {
  const { label, managerOf, escalate } = node;
  if (managerOf !== 'owner') yield* checkPerformer(scope, managerOf, [...path, 'managerOf']);
  yield* checkPerformer(scope, escalate?.to, [...path, 'escalate', 'to']);

  const message = activity.kind === 'notification' && activity.message ? scope.message(activity.message) : undefined;
  const isFyi = message?.attributes.every(({ source }) => source === 'send');
  for (const field of TERMS.filter((term) => node[term])) {
    if (!notifies(activity)) {
      yield error([...path, field], `Node ${label} sends no notification, so it can have no ${field}.`, 'Remove it.');
    } else if (isFyi && field !== 'excludeOwner') {
      const problem = `Message ${message?.name} asks for no response, so ${label} can have no ${field}.`;
      yield error([...path, field], problem, 'Remove it, or give the message a result.');
    }
  }
  if (!isFyi) yield* checkCommentRequired(scope, node, message ?? activity, [...path, 'commentRequired']);
  for (const field of ['remind', 'escalate'] as const) {
    if (!comesTooLate(node[field], node)) continue;
    yield warning(
      [...path, field],
      `${label} times out before it would ${field}.`,
      'Shorten it, or lengthen the timeout.',
    );
  }
}

function* checkCommentRequired(
  scope: Scope,
  { label, commentRequired = [] }: ProcessNode,
  asking: Message | Activity,
  path: Path,
): Generator<Finding> {
  const lookup = 'kind' in asking ? asking.result : resultAttribute(asking)?.lookup;
  const codes = scope.lookups.get(lookup ?? '')?.codes.map(({ code }) => code) ?? [];
  for (const code of commentRequired.filter((given) => given !== '*' && !codes.includes(given))) {
    yield error(
      path,
      `${code} is not a result of ${label}.`,
      suggest(code, codes, 'Write true to ask it of any response.'),
    );
  }
}

function comesTooLate(repeat: Repeat | undefined, { timeout }: ProcessNode): boolean {
  if (!repeat || !timeout) return false;
  const { after } = repeat;
  if ('ms' in after) return 'ms' in timeout && after.ms >= timeout.ms;
  return 'workingDays' in timeout && after.workingDays >= timeout.workingDays;
}
