import { type Database, one } from '../../db/database.js';
import type { Reference } from '../../definitions/model.js';
import { queueMail } from '../../mailer/queue.js';
import { send } from '../../notifications/send.js';
import type { LoadedItem } from '../stored-item.js';

interface Original {
  nid: number;
  groupId: number;
  isOpen: boolean;
  message: Reference;
  role: string;
  visit: number;
  priority: number;
  due: Date | null;
}

const CARRIED = [
  ...['original_recipient', 'from_role', 'is_vote', 'exclude_owner', 'comment_required'],
  ...['remind_at', 'reminders', 'escalate_at', 'escalations'],
];

/** Sends the open notifications again, with the copy's attributes, and copies the rest. Gives the new ids by the old. */
export async function copyNotifications(
  tx: Database,
  originalId: number,
  copy: LoadedItem,
): Promise<Map<number, number>> {
  const originals = await tx.rows<Original>(
    `select id as nid, group_id as "groupId", status = 'OPEN' as "isOpen", recipient as role, visit, priority,
       json_build_object('itemType', message_type, 'name', message_name) as message, due_at as due
     from routeslip.notification where item_id = $1 order by id`,
    [originalId],
  );
  const nids = new Map<number, number>();
  for (const original of originals) {
    const nid = await (original.isOpen ? sendAgain(tx, original, copy) : copyRow(tx, original, copy));
    nids.set(original.nid, nid);
    await tx.rows(
      `with told as (delete from routeslip.notification_action where notification_id = $2),
       retold as (
         insert into routeslip.notification_action (notification_id, at, action, channel, from_role, to_role, on_behalf_of, comment)
         select $2, at, action, channel, from_role, to_role, on_behalf_of, comment from routeslip.notification_action
         where notification_id = $1 order by id)
       update routeslip.notification copy set group_id = $3, access_key = default,
         ${CARRIED.map((column) => `${column} = original.${column}`).join(', ')}
       from routeslip.notification original where original.id = $1 and copy.id = $2`,
      [original.nid, nid, nids.get(original.groupId) ?? nid],
    );
  }
  return nids;
}

async function sendAgain(tx: Database, original: Original, copy: LoadedItem): Promise<number> {
  const { message, role, visit, priority, due } = original;
  const { groupId } = await send(tx, {
    message,
    role,
    expandRoles: false,
    itemId: copy.id,
    visit,
    itemAttribute: (name) => copy.attributes.find(name)?.value ?? null,
    priority,
    due: due ?? undefined,
  });
  await queueMail(tx, [groupId]);
  return groupId;
}

async function copyRow(tx: Database, { nid }: Original, copy: LoadedItem): Promise<number> {
  const { id } = await one<{ id: number }>(
    tx,
    `insert into routeslip.notification
     select copy.* from routeslip.notification n,
       jsonb_populate_record(n, jsonb_build_object('id', nextval('routeslip.nid'), 'item_id', $2::bigint)) copy
     where n.id = $1
     returning id`,
    [nid, copy.id],
  );
  return id;
}
