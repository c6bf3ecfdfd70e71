import type { Database } from '../../db/database.js';
import type { Command } from '../../interpreter/commands.js';
import type { AbortRequest, ItemRequest, NodeRequest } from '../api.js';
import type { Session } from '../session.js';
import { optionalName, requiredName, typeAndKey } from './arguments.js';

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

export async function abortProcess({ db }: Session, call: AbortRequest): Promise<void> {
  await db.rows('select routeslip.abort_item(routeslip.item_id($1, $2), $3, $4, $5, $6, $7)', [
    ...typeAndKey(call),
    optionalName(call.process, 'process'),
    optionalName(call.result, 'result'),
    Boolean(call.verifyLock),
    Boolean(call.cascade),
    call.actor,
  ]);
}

export async function handleError(
  { db }: Session,
  call: NodeRequest & { command: 'RETRY' | 'SKIP'; result?: string },
): Promise<void> {
  await db.rows('select routeslip.handle_error(routeslip.item_id($1, $2), $3, $4, $5, $6)', [
    ...typeAndKey(call),
    requiredName(call.activity, 'activity'),
    requiredName(call.command, 'command'),
    optionalName(call.result, 'result'),
    call.actor,
  ]);
}
