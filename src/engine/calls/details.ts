import { one } from '../../db/database.js';
import type { ItemId, ItemRequest, Parent } from '../api.js';
import type { Session } from '../session.js';
import { idOf, typeAndKey } from './arguments.js';

export async function getItemUserKey({ db }: Session, item: ItemId): Promise<string | null> {
  const sql = 'select user_key from routeslip.item_id($1, $2) found join routeslip.item on id = found';
  return (await one<{ user_key: string | null }>(db, sql, typeAndKey(item))).user_key;
}

export async function setItemUserKey({ db }: Session, call: ItemRequest & { userKey: string | null }): Promise<void> {
  const sql = 'select routeslip.change_user_key(routeslip.item_id($1, $2), $3, $4)';
  await db.rows(sql, [...typeAndKey(call), call.userKey, call.actor]);
}

export async function setItemOwner({ db }: Session, call: ItemRequest & { owner: string | null }): Promise<void> {
  const sql = 'select routeslip.change_owner(routeslip.item_id($1, $2), $3, $4)';
  await db.rows(sql, [...typeAndKey(call), call.owner, call.actor]);
}

export async function setItemParent({ db }: Session, call: ItemRequest & { parent: Parent | null }): Promise<void> {
  const parentId = call.parent ? await idOf(db, call.parent) : null;
  const sql = 'select routeslip.change_parent(routeslip.item_id($1, $2), $3, $4, $5)';
  await db.rows(sql, [...typeAndKey(call), parentId, call.parent?.context, call.actor]);
}
