import type { Transaction } from '../db/database.js';
import { RefusedError } from '../errors.js';
import { findVisit } from '../interpreter/queries.js';
import type { Sender } from '../notifications/sender.js';
import type { StoredNotification } from '../notifications/stored.js';
import { actionKey, notificationContext, refuseIfRejected } from './answers.js';
import { callbackOf } from './callbacks.js';
import { callFunction, functionName, type NodeCall } from './functions/call.js';
import type { Invocation } from './functions/invoke.js';
import { readResult } from './functions/result.js';
import type { Session } from './session.js';
import { type Step, USUAL_TIME_LIMIT_MS } from './step.js';
import { readItem } from './stored-item.js';
import { takeResponse } from './take-response.js';

const NOBODY: Sender = { consider: async () => undefined, take: async () => undefined };

/** The engine's side of what is done with a notification. Its item is locked. */
export async function senderOf(session: Session<Transaction>, notification: StoredNotification): Promise<Sender> {
  const { itemId, visit: id, nid, callback, needsResponse } = notification;
  if (callback) return callbackOf(session, callback, notification);
  if (itemId === null || id === null || !needsResponse) return NOBODY;
  const item = await readItem(session, itemId);
  const place = findVisit(item.state, id);
  const sender = place ? nodeSender(session, { item, plan: item.plan, state: item.state, place }) : NOBODY;
  if (place && place.status !== 'ERROR') return sender;
  const refuse = (): never => {
    const message = `The node that sent notification ${nid} is in error, and takes no response.`;
    throw new RefusedError('WFENG_NOT_NOTIFIED', message);
  };
  return {
    consider: (mode, ...rest) => (mode === 'validate' ? refuse() : sender.consider(mode, ...rest)),
    take: refuse,
  };
}

/** Given a worker's step, for a vacation rule or an escalation, it holds the node's function to a time limit. */
export function nodeSender(session: Session<Transaction> | Step, call: Omit<NodeCall, 'mode'>): Sender {
  const { item, plan, place } = call;
  const { activity } = plan.at(place);
  const hasHook = activity.kind === 'notification' && functionName(activity) !== undefined;
  const timeLimitMs = Math.min((hasHook && activity.timeLimitMs) || Infinity, USUAL_TIME_LIMIT_MS);
  const step: Invocation['step'] = 'signal' in session ? { timeLimitMs, signal: session.signal } : undefined;

  return {
    async consider(mode, notification, action) {
      if (!hasHook || !notification.needsResponse) return;
      // A step that is tried again sends under another nid.
      const key = `${place.id}-${mode}-${step ? `${notification.recipient}-${notification.actions}` : actionKey(mode, notification)}`;
      const overdue = 'overdue' in session && session.overdue.get(key);
      if (overdue) throw new RefusedError(overdue.code, overdue.message);
      const attempt = await callFunction(
        session,
        { ...call, mode },
        { key, step, notification: notificationContext(notification, action) },
        (returned) => readResult(returned, item.settings.timeZone),
      );
      refuseIfRejected(attempt);
    },
    async take(answered) {
      await takeResponse(session.db, item, answered, { hasHook });
      if (step) await item.attributes.reload(session.db);
    },
  };
}
