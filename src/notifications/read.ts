import { type Database, one } from '../db/database.js';
import type { Reference } from '../definitions/model.js';
import { InvalidInputError } from '../errors.js';
import type { Notification, WorklistEntry } from './api.js';
import { fillMessage, type Rendering, type StoredMessage, type Values } from './message.js';
import { describe, type StoredNotification } from './stored.js';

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

export async function renderBody(db: Database, nid: number, displayType: 'text/plain' | 'text/html'): Promise<string> {
  const { template, values } = await readNotification(db, nid);
  const { text, html } = await render(db, template, values);
  return displayType === 'text/html' ? html(nid) : text(nid);
}

export async function readMessage(db: Database, { itemType, name }: Reference): Promise<StoredMessage> {
  return (await one<{ m: StoredMessage }>(db, 'select routeslip.message_named($1, $2) as m', [itemType, name])).m;
}

export async function render(db: Database, message: StoredMessage, values: Values): Promise<Rendering> {
  const roles = message.definition.attributes.flatMap(({ type, name }) => (type === 'role' && values[name]) || []);
  return fillMessage(message, values, await displayNames(db, roles));
}

async function displayNames(db: Database, roles: string[]): Promise<Map<string, string>> {
  if (roles.length === 0) return new Map();
  const rows = await db.rows<{ name: string; display_name: string }>(
    'select name, display_name from routeslip.role where name = any ($1)',
    [roles],
  );
  return new Map(rows.map((row) => [row.name, row.display_name]));
}

/** Takes digits as text too, since that is how `pg` hands a `bigint` from our views to a caller. */
function wholeNumber(value: number, name: string): number {
  if (/^\d{1,16}$/.test(String(value))) return value;
  throw new InvalidInputError(
    'WFENG_INVALID_ARGUMENT',
    `${name} must be a whole number, not ${JSON.stringify(value)}.`,
  );
}
