import type { Database } from '../db/database.js';
import type { ItemId } from '../engine/api.js';
import { idOf } from '../engine/calls/arguments.js';
import { ACTIVITY_STATUS } from '../engine/calls/status.js';
import type { HistoryEntry } from './api.js';

/** Each gives one kind of entry for item `$1`, in order. Where dates are equal, an earlier kind goes first. */
const QUERIES = [
  `select 'audit' as type, at as date, actor, action, target, detail from routeslip.audit where item_id = $1 order by id`,
  `select 'visit' as type, s.begin_at as date, ${ACTIVITY_STATUS}, s.is_current as current
   from routeslip.named_status s where item_id = $1 order by visit`,
  // A turn writes its visits last, a moment after the notifications that they sent.
  `select 'notification' as type, greatest(n.begin_at, s.begin_at) as date, n.id as nid, s.label, n.recipient, n.subject,
     n.status, n.end_at as "endDate"
   from routeslip.notification n left join routeslip.status s using (item_id, visit) where item_id = $1 order by n.id`,
  `select 'response' as type, n.end_at as date, n.id as nid, s.label, n.responder, n.attributes ->> 'RESULT' as result, n.comment
   from routeslip.notification n left join routeslip.status s using (item_id, visit)
   where item_id = $1 and n.status = 'CLOSED' order by n.id`,
];

export async function readHistory(db: Database, item: ItemId): Promise<HistoryEntry[]> {
  const id = await idOf(db, item);
  const kinds = [];
  for (const query of QUERIES) {
    // A Date keeps only milliseconds, and much happens in one.
    const sql = `select *, (extract(epoch from date) * 1000000)::bigint as microseconds from (${query}) entry`;
    kinds.push(await db.rows<HistoryEntry & { microseconds: number }>(sql, [id]));
  }
  const entries = kinds.flat().sort((a, b) => a.microseconds - b.microseconds);
  return entries.map(({ microseconds: _order, ...entry }) => entry);
}
