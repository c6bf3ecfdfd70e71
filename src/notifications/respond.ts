import { type Database, one, type Transaction } from '../db/database.js';
import { RefusedError } from '../errors.js';
import { valueToText } from '../values/normalize.js';
import type { RespondRequest } from './api.js';
import { checkResponse } from './form.js';
import { RESULT, type Values } from './message.js';
import { claimNotification } from './read.js';
import type { StoredNotification } from './stored.js';

/** The node that sent a notification. It is handed in, because the engine stands above notifications. */
export interface Sender {
  /** Throws to reject the response. The notification is still open. */
  consider(answered: StoredNotification): Promise<void>;
  /** The notification is closed. */
  take(answered: StoredNotification): Promise<void>;
}

export type SenderOf = (tx: Transaction, notification: StoredNotification) => Promise<Sender | undefined>;

export function respond(db: Database, request: RespondRequest, senderOf: SenderOf): Promise<void> {
  return db.transaction(async (tx) => {
    const notification = await claimNotification(tx, request.nid, request.responder);
    const values = { ...notification.values, ...(await readResponse(tx, notification, request)) };
    const answered = { ...notification, values, comment: valueToText(request.comment, 'The comment') };
    const sender = notification.needsResponse ? await senderOf(tx, notification) : undefined;
    await sender?.consider(answered);
    await store(tx, answered);
    await sender?.take(answered);
  });
}

export function close(db: Database, nid: number, responder: string): Promise<void> {
  return db.transaction(async (tx) => {
    const notification = await claimNotification(tx, nid, responder);
    if (notification.needsResponse) {
      throw new RefusedError(
        'WFNTF_NID_REQUIRE',
        `Notification ${nid} asks for a response, so it cannot just be closed.`,
      );
    }
    await store(tx, notification);
  });
}

/** The first response decides, so the other copies go. */
export async function cancelOtherCopies(tx: Database, { itemId, visit }: StoredNotification): Promise<void> {
  await tx.rows('select routeslip.cancel_notifications($1, array[$2::integer], false)', [itemId, visit]);
}

async function store(tx: Database, { nid, responder, comment, values }: StoredNotification): Promise<void> {
  await tx.rows(
    `update routeslip.notification
     set status = 'CLOSED', responder = $2, comment = $3, attributes = $4, end_at = clock_timestamp() where id = $1`,
    [nid, responder, comment, JSON.stringify(values)],
  );
}

async function readResponse(tx: Database, notification: StoredNotification, request: RespondRequest): Promise<Values> {
  const { result, answers } = checkResponse(notification, request);
  const response: Record<string, string | null> = result === undefined ? {} : { [RESULT]: result };
  for (const { field, text } of answers) {
    const sql = 'select routeslip.normalize_value($1, $2) as value';
    response[field.name] = (await one<{ value: string | null }>(tx, sql, [text, JSON.stringify(field)])).value;
  }
  return response;
}
