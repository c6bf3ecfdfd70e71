import type { Database } from '../../db/database.js';

export async function assign(db: Database, itemId: number, nodeId: number, performer: string): Promise<void> {
  await db.rows(
    `insert into routeslip.assignment values ($1, $2, routeslip.role_name($3))
     on conflict (item_id, node_id) do update set performer = excluded.performer`,
    [itemId, nodeId, performer],
  );
}
