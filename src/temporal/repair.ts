import type { Client } from '@temporalio/client';
import type { Database } from '../db/database.js';
import type { ItemId } from '../engine/api.js';
import type { ItemAddress } from '../engine/turn/contract.js';
import { isRunning, startWorkflow } from './start.js';

const PAGE = 50;
const UNFINISHED = "(status not in ('NOT_STARTED', 'COMPLETE') or running)";

/** Finds the unfinished items whose workflow is gone, and starts each a new one, which adopts the stored state. */
export async function repair(db: Database, client: Client, { dryRun = false } = {}): Promise<{ resumed: ItemId[] }> {
  const resumed: ItemId[] = [];
  for (let after: number | undefined = 0; after !== undefined; ) {
    const page: ItemAddress[] = await db.rows(
      `select id as "itemId", item_type as "itemType", item_key as "itemKey" from routeslip.item
       where id > $1 and ${UNFINISHED} order by id limit $2`,
      [after, PAGE],
    );
    const lost = await Promise.all(page.map((item) => (dryRun ? isLost(db, client, item) : revive(db, client, item))));
    resumed.push(...page.filter((_, index) => lost[index]).map(({ itemType, itemKey }) => ({ itemType, itemKey })));
    after = page.at(-1)?.itemId;
  }
  return { resumed };
}

export async function revive(db: Database, client: Client, item: ItemAddress): Promise<boolean> {
  return (await isLost(db, client, item)) && startWorkflow(client, item);
}

/** Temporal is asked first. A workflow ends only after its item has, so one that has just ended is not taken for lost. */
async function isLost(db: Database, client: Client, item: ItemAddress): Promise<boolean> {
  if (await isRunning(client, item)) return false;
  return (await db.rows(`select id from routeslip.item where id = $1 and ${UNFINISHED}`, [item.itemId])).length > 0;
}
