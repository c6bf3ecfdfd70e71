import type { Transaction } from '../db/database.js';
import { RefusedError } from '../errors.js';
import { findVisit } from '../interpreter/queries.js';
import type { Visit } from '../interpreter/state.js';
import { RESULT } from '../notifications/message.js';
import { cancelOtherCopies, type Sender } from '../notifications/respond.js';
import type { StoredNotification } from '../notifications/stored.js';
import { answersForItem, notificationContext, refuseIfRejected } from './answers.js';
import { callFunction, functionName } from './functions/call.js';
import { readResult } from './functions/result.js';
import type { Session } from './session.js';
import { type LoadedItem, type QueuedCommand, readItem } from './stored-item.js';

/** The engine's side of a response. The item is locked. */
export async function senderOf(
  session: Session<Transaction>,
  { itemId, visit: id, nid }: StoredNotification,
): Promise<Sender | undefined> {
  if (itemId === null || id === null) return undefined;
  const item = await readItem(session, itemId);
  const visit = findVisit(item.state, id);
  if (!visit || visit.status === 'ERROR') {
    throw new RefusedError(
      'WFENG_NOT_NOTIFIED',
      `The node that sent notification ${nid} is in error, and takes no response.`,
    );
  }
  const { activity } = item.plan.at(visit);
  const hasHook = activity.kind === 'notification' && functionName(activity) !== undefined;

  return {
    async consider(answered) {
      if (!hasHook) return;
      await callHook(session, item, visit, 'validate', answered);
      await callHook(session, item, visit, 'respond', answered);
    },
    async take(answered) {
      if (!hasHook) await cancelOtherCopies(session.db, answered);
      const note = { action: 'RESPOND', performedBy: answered.responder ?? undefined };
      const body: QueuedCommand['body'] = {
        type: 'respond',
        visit: id,
        nid,
        result: answered.values[RESULT] ?? undefined,
        note,
      };
      await session.db.rows("select routeslip.set_attributes($1, $2), routeslip.queue_command($1, $3, 'call', $4)", [
        itemId,
        JSON.stringify(answersForItem(item, answered)),
        JSON.stringify(body),
        answered.responder,
      ]);
    },
  };
}

async function callHook(
  session: Session<Transaction>,
  item: LoadedItem,
  place: Visit,
  mode: 'validate' | 'respond',
  answered: StoredNotification,
): Promise<void> {
  const attempt = await callFunction(
    session,
    { item, plan: item.plan, state: item.state, place, mode },
    { key: `${place.id}-${mode}-${answered.nid}`, notification: notificationContext(answered) },
    (returned) => readResult(returned, item.settings.timeZone),
  );
  refuseIfRejected(attempt);
}
