import { type Database, one } from '../../db/database.js';
import { createItem } from '../calls/create.js';
import type { QueuedCommand, RunningItem } from '../stored-item.js';
import { blame, flagParam, nameParam, refuseParam, textParam } from './params.js';
import type { StandardFunction } from './types.js';

const CULPRITS = {
  WFENG_ITEM_TYPE: 'ITEMTYPE',
  WFENG_ITEM_KEY: 'ITEMKEY',
  WFENG_ITEM_UNIQUE: 'ITEMKEY',
  WFENG_ITEM_ROOT: 'PROCESS_NAME',
  WFENG_PROCESS: 'PROCESS_NAME',
  WF_INVALID_ROLE: 'OWNER',
};

/** It has no `cancel`: a loop round this node is how a master starts many details, and each lap would undo the last. */
export const launchProcess: StandardFunction = {
  callsUserCode: true,
  async run({ params, item, session }) {
    const itemType = nameParam(params, 'ITEMTYPE') ?? refuseParam(params, 'ITEMTYPE', 'the name of an item type');
    const held = flagParam(params, 'DEFER') && item.settings.holdDeferred;
    const launch = await countLaunch(session.db, item);
    const id = await createItem(session, {
      itemType,
      itemKey: textParam(params, 'ITEMKEY') ?? (await unusedKey(session.db, item, itemType, launch)),
      process: nameParam(params, 'PROCESS_NAME'),
      userKey: textParam(params, 'USER_KEY') ?? undefined,
      owner: textParam(params, 'OWNER') ?? undefined,
      parent: { itemType: item.itemType, itemKey: item.itemKey, context: nameParam(params, 'PARENT_CONTEXT') },
    }).catch((error: unknown) => blame(error, CULPRITS));
    const start: QueuedCommand['body'] = { type: 'start', held };
    await session.db.rows("select routeslip.queue_command($1, $2, 'engine')", [id, JSON.stringify(start)]);
  },
};

async function countLaunch(db: Database, { id }: RunningItem): Promise<number> {
  const { launches } = await one<{ launches: number }>(
    db,
    `insert into routeslip.launch_count as old values ($1, 1)
     on conflict (item_id) do update set launches = old.launches + 1 returning launches`,
    [id],
  );
  return launches;
}

/** The children of an earlier item with this key may have outlived its purge. */
async function unusedKey(db: Database, parent: RunningItem, itemType: string, launch: number): Promise<string> {
  const key = `${parent.itemType}:${parent.itemKey}-${launch}`;
  const used = await db.rows('select id from routeslip.item where item_type = $1 and item_key = $2', [itemType, key]);
  return used.length === 0 ? key : unusedKey(db, parent, itemType, await countLaunch(db, parent));
}
