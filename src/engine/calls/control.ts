import type { Database } from '../../db/database.js';
import { InvalidInputError, RefusedError } from '../../errors.js';
import type { Command } from '../../interpreter/commands.js';
import { FORCE } from '../../interpreter/graph.js';
import type { AbortRequest, ItemId, ItemRequest, NodeRequest } from '../api.js';
import type { Session } from '../session.js';
import { idOf, optionalName, requiredName, typeAndKey } from './arguments.js';

/** Checks a command against PostgreSQL and queues it, under the item's lock. */
export async function request(db: Database, item: ItemRequest, command: Command): Promise<void> {
  const sql = 'select routeslip.request(routeslip.item_id($1, $2), $3, $4)';
  await db.rows(sql, [...typeAndKey(item), JSON.stringify(command), item.actor]);
}

export function suspendProcess({ db }: Session, call: ItemRequest & { process?: string }): Promise<void> {
  return request(db, call, { type: 'suspend', activity: optionalName(call.process, 'process') });
}

export function resumeProcess({ db }: Session, call: ItemRequest & { process?: string }): Promise<void> {
  return request(db, call, { type: 'resume', activity: optionalName(call.process, 'process') });
}

export function abortProcess(session: Session, call: AbortRequest): Promise<void> {
  const activity = optionalName(call.process, 'process');
  const result = optionalName(call.result, 'result') ?? FORCE;
  return session.db.transaction(async (db) => {
    if (call.verifyLock) await lockOrRefuse(db, call);
    await request(db, call, { type: 'abort', activity, result });
    if (call.cascade) await abortDescendants(db, call);
  });
}

async function lockOrRefuse(db: Database, item: ItemId): Promise<void> {
  const sql = 'select id from routeslip.item where id = $1 for no key update skip locked';
  if ((await db.rows(sql, [await idOf(db, item)])).length > 0) return;
  throw new RefusedError('WFENG_RESOURCE_BUSY', `Another transaction holds ${typeAndKey(item).join('/')}.`);
}

/** A child that was never started is ended too, or it would wait for ever for a master that is gone. */
async function abortDescendants(db: Database, item: ItemRequest): Promise<void> {
  await db.rows(
    `with recursive descendant(id) as (
       select id from routeslip.item where parent_id = routeslip.item_id($1, $2)
       union select child.id from routeslip.item child join descendant on child.parent_id = descendant.id)
     select routeslip.queue_command(id, body, 'engine', $4)
     from (select id, body from descendant join routeslip.item using (id),
             lateral (values (1, '{"type": "start"}'::jsonb), (2, $3)) command(place, body)
           where end_at is null and (place = 2 or last_command = 0) order by id, place) commands`,
    [...typeAndKey(item), JSON.stringify({ type: 'abort', result: FORCE }), item.actor],
  );
}

export function handleError(
  { db }: Session,
  call: NodeRequest & { command: 'RETRY' | 'SKIP'; result?: string },
): Promise<void> {
  const command = requiredName(call.command, 'command');
  if (command !== 'RETRY' && command !== 'SKIP') {
    throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `"${call.command}" is no command.`, {
      choices: ['RETRY', 'SKIP'],
    });
  }
  const result = command === 'SKIP' ? optionalName(call.result, 'result') : undefined;
  return request(db, call, { type: 'handleError', activity: requiredName(call.activity, 'activity'), command, result });
}
