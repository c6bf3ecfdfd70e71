import type { Database } from '../db/database.js';
import type { Reference } from '../definitions/model.js';
import { RefusedError } from '../errors.js';
import { subjectsOf } from './content/reader.js';
import { responseAttributes, startingValues } from './message.js';
import { readMessage } from './read.js';

export interface Sending {
  message: Reference;
  role: string;
  /** Each member of the role gets a copy. */
  expandRoles: boolean;
  itemId: number;
  visit: number;
  /** An item attribute's value as it is stored. */
  itemAttribute(name: string): string | null;
  priority?: number;
  due?: Date;
}

export interface Sent {
  groupId: number;
  nids: number[];
  role: string;
  needsResponse: boolean;
}

export async function send(tx: Database, sending: Sending): Promise<Sent> {
  const message = await readMessage(tx, sending.message);
  const values = startingValues(message, sending.itemAttribute);

  const copies = await tx.rows<{ nid: number; role: string; recipient: string }>(
    `select nextval('routeslip.nid') as nid, role, recipient from (
       select role, role as recipient from routeslip.role_name($1) role where not $2
       union
       select role, user_name from routeslip.role_name($1) role join routeslip.role_member on role_name = role where $2
       order by recipient) recipients`,
    [sending.role, sending.expandRoles],
  );
  const [first] = copies;
  if (!first) throw new RefusedError('WFNTF_GROUP_ROLE', `Role ${sending.role} has no members to send copies to.`);

  const needsResponse = responseAttributes(message).length > 0;
  const nids = copies.map(({ nid }) => nid);
  await tx.rows(
    `insert into routeslip.notification (id, recipient, original_recipient, subject, group_id, message_type, message_name,
       item_id, visit, priority, needs_response, attributes, due_at)
     select nid, recipient, recipient, subject, $4, $5, $6, $7, $8, $9, $10, $11, $12
     from unnest($1::bigint[], $2::text[], $3::text[]) as copy(nid, recipient, subject)`,
    [
      nids,
      copies.map(({ recipient }) => recipient),
      await subjectsOf(tx, { itemType: sending.message.itemType, message, values }, copies),
      first.nid,
      sending.message.itemType,
      sending.message.name,
      sending.itemId,
      sending.visit,
      sending.priority ?? message.definition.priority,
      needsResponse,
      JSON.stringify(values),
      sending.due,
    ],
  );
  return { groupId: first.nid, nids, role: first.role, needsResponse };
}
