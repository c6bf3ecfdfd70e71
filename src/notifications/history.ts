import type { Database } from '../db/database.js';
import type { Action, ActionEntry, Channel } from './types.js';

/** The submission, then what was done with this notification and with those of its node's earlier visits. */
export function actionHistory(db: Database, nid: number): Promise<ActionEntry[]> {
  return db.rows(
    `select h.ordinality as number, h.nid, h.at as date, h.action, h.channel,
       h.from_role as "from", coalesce(sender.display_name, h.from_role) as "fromDisplayName",
       h.to_role as "to", coalesce(receiver.display_name, h.to_role) as "toDisplayName",
       h.on_behalf_of as "onBehalfOf", h.comment, h.result, h.meaning as "resultMeaning"
     from routeslip.action_history($1) with ordinality h
     left join routeslip.role sender on sender.name = h.from_role
     left join routeslip.role receiver on receiver.name = h.to_role
     order by h.ordinality`,
    [nid],
  );
}

export interface Deed {
  action: Exclude<Action, 'SUBMIT'> | 'REMIND';
  channel: Channel;
  from?: string | null;
  to?: string | null;
  onBehalfOf?: string | null;
  comment?: string | null;
}

export async function record(tx: Database, nid: number, deed: Deed): Promise<void> {
  await tx.rows(
    `insert into routeslip.notification_action (notification_id, action, channel, from_role, to_role, on_behalf_of, comment)
     values ($1, $2, $3, $4, $5, $6, $7)`,
    [nid, deed.action, deed.channel, deed.from, deed.to, deed.onBehalfOf, deed.comment],
  );
}
