import { type Database, one } from '../db/database.js';
import { InvalidInputError } from '../errors.js';
import { decodeValue } from '../values/value.js';
import type { Notification, WorklistEntry } from './api.js';
import { codesOf, RESULT, render, responseAttributes, type StoredMessage, type Values } from './message.js';

export interface StoredNotification extends Omit<Notification, 'attributes' | 'form' | 'result'> {
  itemId: number | null;
  visit: number | null;
  originalRecipient: string;
  values: Values;
  template: StoredMessage;
}

const ENTRY = `n.id as nid, n.subject, coalesce(i.item_type, n.message_type) as "itemType", i.item_key as "itemKey",
  n.recipient, n.priority, n.needs_response as "needsResponse", n.begin_at as "beginDate", n.due_at as "dueDate"`;

const WHOLE = `${ENTRY}, n.group_id as "groupId", n.message_name as message, n.status, n.responder, n.comment,
  n.end_at as "endDate", n.item_id as "itemId", n.visit, n.original_recipient as "originalRecipient",
  n.attributes as values, routeslip.message_named(n.message_type, n.message_name) as template`;

export function worklist(db: Database, user: string, limit?: number, before?: number): Promise<WorklistEntry[]> {
  return db.rows(
    `with own as materialized (
       select name from routeslip.role_name($1) name
       union
       select role_name from routeslip.role_member where user_name = routeslip.role_name($1))
     select ${ENTRY} from own
     cross join lateral (
       select * from routeslip.notification where recipient = own.name and status = 'OPEN' and id < $3
       order by id desc limit $2) n
     left join routeslip.item i on i.id = n.item_id
     order by n.id desc limit $2`,
    [user, limit && wholeNumber(limit, 'limit'), wholeNumber(before ?? Number.MAX_SAFE_INTEGER, 'before')],
  );
}

export function readNotification(db: Database, nid: number): Promise<StoredNotification> {
  return one(
    db,
    `select ${WHOLE} from routeslip.notification_numbered($1) n left join routeslip.item i on i.id = n.item_id`,
    [wholeNumber(nid, 'nid')],
  );
}

/** Locks an open notification, and its item, for this responder. `responder` comes back in its stored spelling. */
export function claimNotification(
  tx: Database,
  nid: number,
  responder: string,
): Promise<StoredNotification & { responder: string }> {
  return one(
    tx,
    `select ${WHOLE} from routeslip.claim_notification($1, $2) n left join routeslip.item i on i.id = n.item_id`,
    [wholeNumber(nid, 'nid'), responder],
  );
}

/** The copy that was answered last, of those that a visit sent, or else the first. */
export async function latestOfVisit(
  db: Database,
  itemId: number,
  visit: number,
): Promise<StoredNotification | undefined> {
  const [latest] = await db.rows<StoredNotification>(
    `select ${WHOLE}
     from (select * from routeslip.notification where item_id = $1 and visit = $2
           order by status = 'CLOSED' desc, end_at desc nulls last, id limit 1) n
     join routeslip.item i on i.id = n.item_id`,
    [itemId, visit],
  );
  return latest;
}

export async function describeNotification(db: Database, nid: number): Promise<Notification> {
  return describe(await readNotification(db, nid));
}

export function describe(stored: StoredNotification): Notification {
  const { itemId: _itemId, visit: _visit, originalRecipient: _original, values, template, ...fields } = stored;
  const decoded = template.definition.attributes.map(({ name, type }) => [
    name,
    decodeValue(values[name] ?? null, type),
  ]);
  return {
    ...fields,
    result: stored.status === 'CLOSED' ? (values[RESULT] ?? null) : null,
    attributes: Object.fromEntries(decoded),
    form: responseAttributes(template).map((attribute) => ({
      name: attribute.name,
      displayName: attribute.displayName,
      type: attribute.type,
      choices: codesOf(template, attribute)?.map(({ code, meaning }) => ({ code, meaning })),
    })),
  };
}

export async function renderBody(db: Database, nid: number, displayType: 'text/plain' | 'text/html'): Promise<string> {
  const { template, values } = await readNotification(db, nid);
  const { text, html } = await render(db, template, values);
  return displayType === 'text/html' ? html(nid) : text(nid);
}

/** Takes digits as text too, since that is how `pg` hands a `bigint` from our views to a caller. */
function wholeNumber(value: number, name: string): number {
  if (/^\d{1,16}$/.test(String(value))) return value;
  throw new InvalidInputError(
    'WFENG_INVALID_ARGUMENT',
    `${name} must be a whole number, not ${JSON.stringify(value)}.`,
  );
}
