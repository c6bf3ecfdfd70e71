import { messageOf, RefusedError, RouteslipError } from '../errors.js';
import { RESULT, responseAttributes } from '../notifications/message.js';
import { describe, type StoredNotification } from '../notifications/stored.js';
import type { PendingAction } from '../notifications/types.js';
import type { Attempt } from './functions/invoke.js';
import type { Answer } from './functions/result.js';
import type { FunctionContext, Mode } from './functions/types.js';
import type { RunningItem } from './stored-item.js';

export function notificationContext(
  stored: StoredNotification,
  action?: PendingAction,
): FunctionContext['notification'] {
  const answered = stored.responder === null ? {} : { result: stored.values[RESULT] ?? null };
  return { ...describe(stored), ...answered, ...(action && { action }) };
}

/** Tells an action on a notification from its others. There is only ever one response. */
export function actionKey(mode: Mode, { nid, actions }: StoredNotification): string {
  return ['validate', 'respond', 'run'].includes(mode) ? `${nid}` : `${nid}-${actions}`;
}

/** Throws if a post-notification function, asked about an action, failed or returned an error. */
export function refuseIfRejected(attempt: Attempt<Answer>): void {
  if ('value' in attempt && attempt.value.status === 'ERROR') {
    throw new RefusedError('WFNTF_REJECTED', attempt.value.message || 'The action was rejected.');
  }
  if ('error' in attempt) {
    const { error } = attempt;
    throw error instanceof RouteslipError
      ? error
      : new RefusedError('WFNTF_REJECTED', messageOf(error), { cause: error });
  }
}

/** The item attributes that a response sets. */
export function answersForItem(
  { attributes }: RunningItem,
  { template, values }: StoredNotification,
): Record<string, string | null> {
  const answers = responseAttributes(template).flatMap(({ name, value }) =>
    value && 'attribute' in value && attributes.find(value.attribute) ? [[value.attribute, values[name] ?? null]] : [],
  );
  return Object.fromEntries(answers);
}
