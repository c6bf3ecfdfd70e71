import { type Database, one } from '../../db/database.js';
import { InvalidInputError } from '../../errors.js';
import type { Command } from '../../interpreter/commands.js';
import type { ItemId, NodeRequest } from '../api.js';
import type { Session } from '../session.js';
import { optionalName, requiredName, typeAndKey } from './arguments.js';
import { request } from './control.js';
import { createItem } from './create.js';

type Completion = NodeRequest & { result?: string };

export function completeActivity(session: Session, call: Completion): Promise<void> {
  const command = completion(call);
  return session.db.transaction(async (db) => {
    const sql = 'select routeslip.completion_creates($1, $2, $3) as creates';
    const { creates } = await one<{ creates: boolean }>(db, sql, [...typeAndKey(call), command.activity]);
    if (creates) await createItem({ ...session, db }, { itemType: call.itemType, itemKey: call.itemKey });
    await request(db, call, command);
  });
}

class OnlyLooking extends Error {}

export async function beginActivity(session: Session, call: ItemId & { activity: string }): Promise<void> {
  const tryIt = async (db: Database): Promise<never> => {
    await completeActivity({ ...session, db }, call);
    throw new OnlyLooking();
  };
  await session.db.transaction(tryIt).catch((error: unknown) => {
    if (!(error instanceof OnlyLooking)) throw error;
  });
}

export function completeActivityInternalName(session: Session, call: Completion): Promise<void> {
  const name = requiredName(call.activity, 'activity');
  return session.db.transaction(async (db) => {
    const sql = 'select routeslip.node_waiting_at(routeslip.item_id($1, $2), $3) as activity';
    const { activity } = await one<{ activity: string }>(db, sql, [...typeAndKey(call), name]);
    await request(db, call, completion({ ...call, activity }));
  });
}

export async function getActivityLabel({ db }: Session, { activityId }: { activityId: number }): Promise<string> {
  return (await one<{ label: string }>(db, 'select routeslip.activity_label($1) as label', [String(activityId)])).label;
}

/** The one node of the item's processes that goes by this label. `label` comes back as `PROCESS:LABEL`. */
export async function findNode(
  db: Database,
  itemId: number,
  activity: string,
): Promise<{ nodeId: number; label: string }> {
  const nodes = await db.rows<{ nodeId: number; label: string }>(
    `select coalesce(n.node_id, i.process_id) as "nodeId", n.process || ':' || n.label as label
     from routeslip.item i, routeslip.nodes_named(i, $2) n where i.id = $1 order by 2`,
    [itemId, requiredName(activity, 'activity')],
  );
  const [node] = nodes;
  if (node && nodes.length === 1) return node;
  throw ambiguous(
    `Several nodes are labelled ${activity}.`,
    nodes.map(({ label }) => label),
  );
}

function completion({ activity, result }: Completion): Command & { type: 'completeActivity' } {
  return {
    type: 'completeActivity',
    activity: requiredName(activity, 'activity'),
    result: optionalName(result, 'result'),
  };
}

function ambiguous(message: string, choices: string[]): InvalidInputError {
  return new InvalidInputError('WFENG_AMBIGUOUS', message, { choices });
}
