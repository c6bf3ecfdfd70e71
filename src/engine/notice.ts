import type { Reference, Repeat } from '../definitions/model.js';
import type { PlannedNode } from '../definitions/plan.js';
import { InvalidInputError, messageOf, NotFoundError } from '../errors.js';
import { RESULT, responseAttributes, type StoredMessage } from '../notifications/message.js';
import type { Terms } from '../notifications/send.js';
import { deadlineOf } from './deadline.js';
import { parametersOf, textOf } from './parameters.js';
import { textParam } from './standard/params.js';
import type { RunningItem } from './stored-item.js';

/** The result of a node whose notification could not be sent. */
export const UNSENT = '#NOTIFICATION';

export interface Notice {
  message: Reference;
  performer: string | null;
  expandRoles: boolean;
}

/** Of a notification node, or of a Notify. */
export function performerOf(item: RunningItem, planned: PlannedNode): string | null {
  const given = planned.activity.kind === 'function' ? textParam(parametersOf(item, planned), 'PERFORMER') : null;
  return given ?? textOf(item, planned.node.performer);
}

/** Nothing, where the message's own priority holds. */
export function priorityOf(item: RunningItem, { node }: PlannedNode): number | undefined {
  const priority = Math.round(Number(textOf(item, node.priority)));
  return priority >= 1 ? Math.min(priority, 99) : undefined;
}

export function termsOf(item: RunningItem, { node, activity }: PlannedNode): Terms {
  return {
    isVote: activity.kind === 'notification' && activity.expandRoles && activity.function !== undefined,
    excludeOwner: node.excludeOwner,
    commentRequired: node.commentRequired,
    remindAt: nextRepeat(item, node.remind, 0),
    escalateAt: nextRepeat(item, node.escalate, 0),
  };
}

/** When a reminder or an escalation is next due, counted from now, so that those which were missed do not pile up. */
export function nextRepeat(item: RunningItem, repeat: Repeat | undefined, done: number): Date | undefined {
  const at = repeat && done < repeat.times ? deadlineOf(item, repeat.after) : undefined;
  return at === undefined ? undefined : new Date(at);
}

export function noOwner({ node }: PlannedNode): NotFoundError {
  const message = `${node.label} needs to know the owner of the item, which has none. Give it one, and retry.`;
  return new NotFoundError('WFENG_NOTIFICATION_PERFORMER', message);
}

export function noManager({ node }: PlannedNode, whose: string): NotFoundError {
  const message = `${node.label} has no performer: the directory knows no active manager of ${whose}.`;
  return new NotFoundError('WFENG_NOTIFICATION_PERFORMER', message);
}

export function noPerformer({ node }: PlannedNode): NotFoundError {
  const { label, managerOf } = node;
  const performer = node.performer ?? (managerOf === 'owner' ? undefined : managerOf);
  const reason = performer && 'attribute' in performer ? `: attribute ${performer.attribute} is empty` : '';
  return new NotFoundError('WFENG_NOTIFICATION_PERFORMER', `${label} has no performer${reason}.`);
}

export function invalidPerformer({ node }: PlannedNode, cause: unknown): NotFoundError {
  return new NotFoundError('WFENG_NOTIFICATION_PERFORMER', `${node.label} has no valid performer. ${messageOf(cause)}`);
}

/** For a Notify: without a result type every answer would lead the same way, a rejection too. */
export function refuseUnheededResult(planned: PlannedNode, stored: StoredMessage): void {
  const asked = responseAttributes(stored).find(({ name }) => name === RESULT);
  if (!asked || planned.activity.result) return;
  throw new InvalidInputError(
    'WFENG_PARAMETER',
    `MESSAGE: ${stored.definition.name} asks for a result, and ${planned.node.label} has no result type. ` +
      `Use an activity with function: WF_STANDARD.NOTIFY and result: ${asked.lookup}.`,
  );
}
