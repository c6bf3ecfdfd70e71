import type { Database } from '../../db/database.js';
import { InvalidInputError, NotFoundError, RefusedError } from '../../errors.js';
import type { Command } from '../../interpreter/commands.js';
import type { ItemId, NodeRequest } from '../api.js';
import type { Session } from '../session.js';
import { idOf, optionalName, requiredName, requiredText, typeAndKey } from './arguments.js';
import { request } from './control.js';
import { createItem } from './create.js';

type Completion = NodeRequest & { result?: string };

export function completeActivity(session: Session, call: Completion): Promise<void> {
  const command = completion(call);
  return session.db.transaction(async (db) => {
    const exists = await db.rows(
      'select id from routeslip.item where item_type = $1 and item_key = $2',
      typeAndKey(call),
    );
    if (exists.length === 0 && (await isStartNode(db, call))) {
      await createItem({ ...session, db }, { itemType: call.itemType, itemKey: call.itemKey });
    }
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
    const nodes = await db.rows<{ label: string; waits: boolean }>(
      `select n.process || ':' || n.label as label, exists (
         select from routeslip.status where item_id = i.id and node_id = n.node_id and is_current and status = 'NOTIFIED') as waits
       from routeslip.lock_item($1) i, routeslip.nodes_of(i) n where $2 in (n.activity ->> 'name', n.process || ':' || (n.activity ->> 'name'))`,
      [await idOf(db, call), name],
    );
    const candidates = (nodes.length === 1 ? nodes : nodes.filter(({ waits }) => waits)).map(({ label }) => label);
    const [activity] = candidates;
    const item = typeAndKey(call).join('/');
    if (nodes.length === 0) throw new NotFoundError('WFENG_ACTIVITY', `${item} uses no activity "${name}".`);
    if (!activity) throw new RefusedError('WFENG_NOT_NOTIFIED', `No node of ${item} is waiting at activity ${name}.`);
    if (candidates.length > 1) throw ambiguous(`Several nodes of ${item} wait at activity ${name}.`, candidates);
    await request(db, call, completion({ ...call, activity }));
  });
}

export function assignActivity(session: Session, call: NodeRequest & { performer: string }): Promise<void> {
  const performer = requiredText(call.performer, 'performer');
  return session.db.transaction(async (db) => {
    const id = await idOf(db, call);
    await db.rows('select routeslip.lock_item($1)', [id]);
    const { nodeId, label } = await findNode(db, id, call.activity);
    const [visit] = await db.rows<{ status: string }>(
      `select status from routeslip.status
       where item_id = $1 and node_id = $2 and is_current and (status = 'COMPLETE' or notification_id is not null)`,
      [id, nodeId],
    );
    if (visit) {
      const reason = visit.status === 'COMPLETE' ? 'is complete' : 'has already sent its notification';
      throw new RefusedError('WFENG_ASSIGN_COMPLETE', `${label} ${reason}, so it cannot be assigned.`);
    }
    await assign(db, id, nodeId, performer);
    await db.rows("select routeslip.audit($1, $2, 'ASSIGN', $3, $4)", [
      id,
      call.actor,
      label,
      JSON.stringify({ performer }),
    ]);
  });
}

export async function assign(db: Database, itemId: number, nodeId: number, performer: string): Promise<void> {
  await db.rows(
    `insert into routeslip.assignment values ($1, $2, routeslip.role_name($3))
     on conflict (item_id, node_id) do update set performer = excluded.performer`,
    [itemId, nodeId, performer],
  );
}

export async function getActivityLabel({ db }: Session, { activityId }: { activityId: number }): Promise<string> {
  const [found] = await db.rows<{ label: string }>(
    `select p.name || ':' || n.label as label from routeslip.node n join routeslip.activity p on p.id = n.process_id where n.id = $1
     union all
     select 'ROOT:' || name from routeslip.activity where id = $1 and definition ->> 'kind' = 'process'`,
    [/^\d{1,16}$/.test(String(activityId)) ? activityId : null],
  );
  if (found) return found.label;
  throw new NotFoundError('WFENG_ACTID', `There is no activity id ${activityId}.`);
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

function completion({ activity, result }: Completion): Command {
  return {
    type: 'completeActivity',
    activity: requiredName(activity, 'activity'),
    result: optionalName(result, 'result'),
  };
}

async function isStartNode(db: Database, { itemType, activity }: Completion): Promise<boolean> {
  const nodes = await db.rows(
    `select n.id from routeslip.current_edition e, routeslip.activities_in($1, e.revision, e.as_of) p
     join routeslip.node n on n.process_id = p.id
     where $2 in (n.label, p.name || ':' || n.label) and (n.definition -> 'start')::boolean`,
    [requiredName(itemType, 'itemType'), requiredName(activity, 'activity')],
  );
  return nodes.length > 0;
}

function ambiguous(message: string, choices: string[]): InvalidInputError {
  return new InvalidInputError('WFENG_AMBIGUOUS', message, { choices });
}
