import type { Database } from '../db/database.js';

export { MAIL_CHANNEL, queueMail } from './queue.js';

export interface OutgoingMail {
  id: number;
  nid: number;
  /** This one included. */
  tries: number;
  messageId: string;
  queuedAt: Date;
  recipient: { name: string; displayName: string; isUser: boolean; address: string; preference: string };
}

export interface Claim {
  mails: OutgoingMail[];
  /** Mail that is no longer wanted is taken too, so `mails` may be empty while more waits. */
  taken: number;
}

/**
 * Takes up to `limit` mails that are due, requests first, and hides them from other mailers for `leaseSeconds`.
 * Mail is dropped if its notification has ended, or if its recipient has left the role or no longer wants it.
 */
export async function claimMail(db: Database, limit: number, leaseSeconds: number): Promise<Claim> {
  const due = (needsResponse: boolean): string => `
    select id, notification_id, recipient from routeslip.mail
    where status = 'QUEUED' and is_urgent = ${needsResponse} and send_at <= statement_timestamp()
    order by send_at limit $1 for update skip locked`;
  const rows = await db.rows<OutgoingMail & { wanted: boolean }>(
    `with request as (${due(true)}), fyi as (${due(false)}),
     taken as (
       select due.id, target.*, n.status = 'OPEN' and target.name is not null and (n.recipient = target.name or exists (
         select from routeslip.role_member where role_name = n.recipient and user_name = target.name)) as wanted
       from (table request union all table fyi limit $1) due
       join routeslip.notification n on n.id = due.notification_id
       left join routeslip.role target on target.name = due.recipient)
     update routeslip.mail m
     set status = case when wanted then 'QUEUED' else 'DROPPED' end,
       end_at = case when not wanted then clock_timestamp() end,
       tries = tries + wanted::integer,
       send_at = clock_timestamp() + make_interval(secs => $2),
       address = coalesce(taken.email, address),
       preference = coalesce(taken.notification_preference, preference)
     from taken
     where m.id = taken.id
     returning wanted, m.id, notification_id as nid, tries, message_id as "messageId", queued_at as "queuedAt",
       json_build_object('name', recipient, 'displayName', display_name, 'isUser', is_user, 'address', address,
         'preference', preference) as recipient`,
    [limit, leaseSeconds],
  );
  return { mails: rows.filter(({ wanted }) => wanted), taken: rows.length };
}

/** `note` names the addresses that the server refused, where it took the others. */
export async function markSent(db: Database, mail: OutgoingMail, note: string | null): Promise<void> {
  await db.rows("update routeslip.mail set status = 'SENT', error = $2, end_at = clock_timestamp() where id = $1", [
    mail.id,
    note,
  ]);
}

// A mailer that outlived its lease must not undo the work of the next, so these two check `tries`.

export async function markFailed(db: Database, mail: OutgoingMail, error: string): Promise<void> {
  await db.rows(
    `update routeslip.mail set status = 'FAILED', error = $3, end_at = clock_timestamp()
     where id = $1 and tries = $2 and status = 'QUEUED'`,
    [mail.id, mail.tries, error],
  );
}

const LONGEST_BACK_OFF_SECONDS = 300;

export async function postpone(db: Database, mail: OutgoingMail, error: string): Promise<void> {
  await db.rows(
    `update routeslip.mail set error = $3, send_at = clock_timestamp() + make_interval(secs => $4)
     where id = $1 and tries = $2 and status = 'QUEUED'`,
    [mail.id, mail.tries, error, Math.min(2 ** (mail.tries - 1), LONGEST_BACK_OFF_SECONDS)],
  );
}

/** Queues again the refused mail of notifications that are still open, and says how much that was. */
export async function requeueFailedMail(db: Database): Promise<number> {
  const requeued = await db.rows(
    `update routeslip.mail m set status = 'QUEUED', send_at = clock_timestamp(), end_at = null
     from routeslip.notification n
     where m.status = 'FAILED' and n.id = m.notification_id and n.status = 'OPEN'
     returning m.id`,
  );
  return requeued.length;
}
