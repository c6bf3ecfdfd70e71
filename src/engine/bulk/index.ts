import type { Database, Transaction } from '../../db/database.js';
import { InvalidInputError, NotFoundError } from '../../errors.js';
import type { Start } from '../../interpreter/input.js';
import { idOf, optionalName, requiredName } from '../calls/arguments.js';
import { configure } from '../calls/settings.js';
import { selectProcess } from '../selector.js';
import { bind, type Session } from '../session.js';
import type { BulkApi, BulkItem, BulkRequest, FastForwardRequest, NewItems } from './api.js';
import { acceptedIds, type Entry, onEntries, type Verdict } from './entries.js';

export function bulkApi(session: Session): BulkApi {
  return bind(session, { createProcess, startProcess, fastForward, setItemAttr });
}

function createProcess(session: Session, call: NewItems): Promise<void> {
  return onEntries(session, call, (inside, itemType, entries) => createItems(inside, { ...call, itemType }, entries));
}

function startProcess(session: Session, call: BulkRequest<string | BulkItem>): Promise<void> {
  return onEntries(session, call, async (inside, itemType, entries) => {
    const sql = 'select * from routeslip.check_starts($1, $2)';
    const verdicts = await inside.db.rows<Verdict>(sql, [itemType, JSON.stringify(entries)]);
    await queueStarts(inside, acceptedIds(verdicts), call.actor);
    return verdicts;
  });
}

function fastForward(session: Session, call: FastForwardRequest): Promise<void> {
  const activity = requiredName(call.activity, 'activity');
  const status = optionalName(call.activityStatus, 'activityStatus') ?? 'DEFERRED';
  if (status !== 'DEFERRED' && status !== 'NOTIFIED') {
    throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `An item cannot be fast-forwarded to status "${status}".`, {
      choices: ['DEFERRED', 'NOTIFIED'],
    });
  }
  return onEntries(session, call, async (inside, itemType, entries) => {
    const verdicts = await createItems(inside, { ...call, itemType }, entries);
    const ids = acceptedIds(verdicts);
    if (ids[0] === undefined) return verdicts;
    const label = await startLabel(inside.db, ids[0], activity);
    await queueStarts(inside, ids, call.actor, status === 'NOTIFIED' ? { label, status } : { label });
    return verdicts;
  });
}

function setItemAttr(session: Session, call: BulkRequest<BulkItem>): Promise<void> {
  return onEntries(session, call, ({ db }, itemType, entries) =>
    db.rows('select * from routeslip.set_attributes_of_items($1, $2, $3)', [
      itemType,
      JSON.stringify(entries),
      call.actor,
    ]),
  );
}

async function createItems(session: Session<Transaction>, call: NewItems, entries: Entry[]): Promise<Verdict[]> {
  const { itemType, parent } = call;
  const [first] = entries;
  const process =
    optionalName(call.process, 'process') ?? (first && (await selectProcess(session, { itemType, ...first })));
  return session.db.rows('select * from routeslip.create_items($1, $2, $3, $4, $5)', [
    itemType,
    JSON.stringify(entries),
    process,
    parent && (await idOf(session.db, parent)),
    parent?.context,
  ]);
}

/** Oracle defers the Start nodes. Here deferred work runs at once, unless the installation holds it. */
async function queueStarts(session: Session, ids: number[], actor?: string, at?: Start['at']): Promise<void> {
  const { holdDeferred } = await configure(session);
  const body = JSON.stringify({ type: 'start', at, held: holdDeferred || undefined });
  await session.db.rows("select routeslip.queue_backlog($1, $2, 'call', $3)", [ids, body, actor]);
}

async function startLabel(db: Database, itemId: number, activity: string): Promise<string> {
  const starts = await db.rows<{ process: string; label: string }>(
    `select p.name as process, n.label from routeslip.item i
     join routeslip.activity p on p.id = i.process_id
     join routeslip.node n on n.process_id = p.id
     where i.id = $1 and (n.definition -> 'start')::boolean order by n.position`,
    [itemId],
  );
  const found = starts.find(({ process, label }) => activity === label || activity === `${process}:${label}`);
  if (found) return found.label;
  throw new NotFoundError('WFENG_NOT_START', `"${activity}" is not a Start node of the root process.`, {
    choices: starts.map(({ label }) => label),
  });
}
