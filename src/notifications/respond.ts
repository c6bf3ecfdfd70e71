import { type Database, one, type Transaction } from '../db/database.js';
import type { MessageAttribute } from '../definitions/model.js';
import { InvalidInputError, NotFoundError, RefusedError } from '../errors.js';
import { valuesToText, valueToText } from '../values/normalize.js';
import type { RespondRequest } from './api.js';
import { codesOf, RESULT, responseAttributes, type Values } from './message.js';
import { claimNotification, type StoredNotification } from './read.js';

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
  const { nid, template } = notification;
  const form = responseAttributes(template);
  const { [RESULT]: resultAttribute, ...given } = valuesToText(request.attributes);
  const result = valueToText(request.result, 'The result') ?? resultAttribute;
  const response: Record<string, string | null> = {};

  const resultField = form.find(({ name }) => name === RESULT);
  if (resultField) response[RESULT] = chooseResult(notification, resultField, result);
  else if (result) throw new InvalidInputError('WFENG_RESULT', `Notification ${nid} takes no result.`);

  for (const [name, text] of Object.entries(given)) {
    const field = form.find((attribute) => attribute.name === name);
    if (!field) {
      const choices = form.filter((attribute) => attribute !== resultField).map((attribute) => attribute.name);
      throw new NotFoundError('WFNTF_ATTR', `Notification ${nid} does not ask for "${name}".`, { choices });
    }
    const sql = 'select routeslip.normalize_value($1, $2) as value';
    response[name] = (await one<{ value: string | null }>(tx, sql, [text, JSON.stringify(field)])).value;
  }
  return response;
}

function chooseResult({ nid, template }: StoredNotification, field: MessageAttribute, typed?: string | null): string {
  // A default that came from an item attribute is someone's earlier answer, and must not answer for the next person.
  const given = typed ?? (field.value && 'constant' in field.value ? field.value.constant : undefined);
  const codes = codesOf(template, field) ?? [];
  const wanted = given?.trim().toUpperCase();
  const byMeaning = codes.filter(({ meaning }) => meaning.toUpperCase() === wanted);
  const chosen = codes.find(({ code }) => code === wanted) ?? (byMeaning.length === 1 ? byMeaning[0] : undefined);
  if (chosen) return chosen.code;
  const problem = given
    ? `"${given.slice(0, 80)}" is not an answer to notification ${nid}.`
    : `Notification ${nid} needs a result.`;
  throw new InvalidInputError('WFENG_RESULT', problem, { choices: codes.map(({ code }) => code) });
}
