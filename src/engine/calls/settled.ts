import { type Database, one } from '../../db/database.js';
import { RefusedError } from '../../errors.js';
import type { Refusal } from '../../interpreter/commands.js';
import type { ItemStatus } from '../../interpreter/state.js';
import type { ItemId } from '../api.js';
import { SETTLED_CHANNEL, type Session } from '../session.js';
import { idOf } from './arguments.js';

const POLL_MS = 1000;

export async function settled(session: Session, call: ItemId & { signal?: AbortSignal }): Promise<ItemStatus> {
  refuseInsideTransaction(session.db, 'settled');
  const id = await idOf(session.db, call);
  const { status, result, refused } = await untilQuiet(session, id, call.signal);
  if (refused) await reportRefusals(session.db, id);
  return { status, result };
}

export function refuseInsideTransaction(db: Database, call: string): void {
  if (!db.joined) return;
  throw new RefusedError(
    'WFENG_IN_TRANSACTION',
    `${call} cannot be awaited inside a transaction, whose commands no worker sees yet. Commit, then call it without using().`,
  );
}

interface Reading extends ItemStatus {
  quiet: boolean;
  refused: boolean;
}

export async function untilQuiet({ db, listener }: Session, id: number, signal?: AbortSignal): Promise<Reading> {
  let notices = 0;
  let wake = (): void => undefined;
  const look = (): void => {
    notices++;
    wake();
  };
  const unsubscribe = await listener.subscribe(SETTLED_CHANNEL, (ids) => ids.split(' ').includes(String(id)) && look());
  const poll = setInterval(look, POLL_MS);
  signal?.addEventListener('abort', look);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const before = notices;
      const reading = await one<Reading>(db, 'select * from routeslip.settledness($1)', [id]);
      if (reading.quiet) return reading;
      if (notices === before) await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    unsubscribe();
    clearInterval(poll);
    signal?.removeEventListener('abort', look);
  }
}

async function reportRefusals(db: Database, id: number): Promise<void> {
  const rows = await db.rows<{ refusal: Refusal }>(
    `with reported as (
       update routeslip.command set refusal_reported = true
       where item_id = $1 and refusal is not null and origin = 'call' and not refusal_reported returning number, refusal)
     select refusal from reported order by number`,
    [id],
  );
  const [first] = rows;
  if (first) throw new RefusedError(first.refusal.code, rows.map(({ refusal }) => refusal.message).join(' '));
}
