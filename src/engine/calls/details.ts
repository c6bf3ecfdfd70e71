import { type Database, one } from '../../db/database.js';
import type { ItemId, ItemRequest, Parent } from '../api.js';
import type { Session } from '../session.js';
import { idOf, typeAndKey } from './arguments.js';
import { setParent } from './create.js';

export async function getItemUserKey({ db }: Session, item: ItemId): Promise<string | null> {
  const sql = 'select user_key from routeslip.item_id($1, $2) found join routeslip.item on id = found';
  return (await one<{ user_key: string | null }>(db, sql, typeAndKey(item))).user_key;
}

export function setItemUserKey({ db }: Session, call: ItemRequest & { userKey: string | null }): Promise<void> {
  return change(db, call, 'SET_USER_KEY', { to: call.userKey }, (tx, id) =>
    tx.rows('update routeslip.item set user_key = $2 where id = $1', [id, call.userKey || null]),
  );
}

export function setItemOwner({ db }: Session, call: ItemRequest & { owner: string | null }): Promise<void> {
  return change(db, call, 'SET_OWNER', { to: call.owner }, (tx, id) =>
    tx.rows("update routeslip.item set owner = case when $2 <> '' then routeslip.role_name($2) end where id = $1", [
      id,
      call.owner,
    ]),
  );
}

export function setItemParent({ db }: Session, call: ItemRequest & { parent: Parent | null }): Promise<void> {
  const to = call.parent ? typeAndKey(call.parent).join('/') : null;
  return change(db, call, 'SET_PARENT', { to }, (tx, id) => setParent(tx, id, call.parent ?? null));
}

function change(
  db: Database,
  item: ItemRequest,
  action: string,
  detail: object,
  write: (tx: Database, id: number) => Promise<unknown>,
): Promise<void> {
  return db.transaction(async (tx) => {
    const id = await idOf(tx, item);
    await tx.rows('select routeslip.lock_item($1)', [id]);
    await write(tx, id);
    await tx.rows('select routeslip.audit($1, $2, $3, null, $4)', [id, item.actor, action, JSON.stringify(detail)]);
  });
}
