import type { Database } from '../db/database.js';
import type { MailKind } from './api.js';
import type { MailDetails } from './queue.js';

export interface OutgoingMail {
  id: number;
  kind: MailKind;
  /** This one included. */
  tries: number;
  messageId: string;
  /** That of the first mail that this reader was sent about the notification. */
  threadId: string | null;
  queuedAt: Date;
  timeZone: string;
  details: MailDetails;
  /** The display name of whoever asked or answered. */
  remarkFrom: string | null;
  reader: Reader;
  notification: MailedNotification | null;
}

/** A bare address has no name. */
export interface Reader {
  name: string | null;
  displayName: string | null;
  isUser: boolean | null;
  language: string | null;
  address: string;
  preference: string;
}

/** As it stood when the mail was taken, so that the key is one that this reader may have. */
export interface MailedNotification {
  nid: number;
  itemType: string;
  accessKey: string;
  asked: string | null;
  priority: number;
  comment: string | null;
  needsResponse: boolean;
  needsSignature: boolean;
  /** The results that need a comment. */
  commentRequired: string[];
}

export interface Claim {
  mails: OutgoingMail[];
  /** Mail that is no longer wanted is taken too, so `mails` may be empty while more waits. */
  taken: number;
}

/** Takes up to `limit` mails that are due, urgent ones first, and hides them from other mailers for `leaseSeconds`. */
export async function claimMail(db: Database, limit: number, leaseSeconds: number): Promise<Claim> {
  const due = (isUrgent: boolean): string => `
    select m as mail from routeslip.mail m
    where status = 'QUEUED' and is_urgent = ${isUrgent} and send_at <= statement_timestamp()
    order by send_at limit $1 for update skip locked`;
  const rows = await db.rows<OutgoingMail & { verdict: string }>(
    `with urgent as (${due(true)}), other as (${due(false)}),
     taken as materialized (
       select (mail).id, (mail).recipient, (mail).notification_id, routeslip.mail_verdict(mail) as verdict
       from (table urgent union all table other limit $1) due)
     update routeslip.mail m
     set status = case verdict when 'drop' then 'DROPPED' else 'QUEUED' end,
       end_at = case verdict when 'drop' then clock_timestamp() end,
       tries = tries + (verdict = 'send')::integer,
       send_at = clock_timestamp() + make_interval(secs => case verdict when 'send' then $2 else 1 end),
       address = coalesce(r.email, address),
       preference = coalesce(r.notification_preference, preference)
     from taken
     left join routeslip.role r on r.name = taken.recipient
     left join routeslip.notification n on n.id = taken.notification_id
     where m.id = taken.id
     returning verdict, m.id, kind, tries, message_id as "messageId", queued_at as "queuedAt", details,
       (select message_id from routeslip.mail first
        where first.notification_id = n.id and first.id < m.id and first.status = 'SENT'
          and (first.recipient = m.recipient or m.recipient is null and lower(first.address) = lower(m.address))
        order by first.id limit 1) as "threadId",
       (select value ->> 'timeZone' from routeslip.settings) as "timeZone",
       coalesce((select display_name from routeslip.role where name = details ->> 'from'), details ->> 'from') as "remarkFrom",
       json_build_object('name', m.recipient, 'displayName', r.display_name, 'isUser', r.is_user, 'language', r.language,
         'address', address, 'preference', preference) as reader,
       case when n.id is not null then json_build_object('nid', n.id, 'itemType', n.message_type, 'accessKey', n.access_key,
         'asked', n.more_info_role, 'priority', n.priority, 'comment', n.comment, 'needsResponse', n.needs_response,
         'commentRequired', n.comment_required, 'needsSignature', routeslip.signature_policy(n) is not null) end as notification`,
    [limit, leaseSeconds],
  );
  return { mails: rows.filter(({ verdict }) => verdict === 'send'), taken: rows.length };
}

/** `note` names the addresses that the server refused, where it took the others. A bounce may have come first. */
export async function markSent(db: Database, mail: OutgoingMail, note: string | null): Promise<void> {
  await db.rows(
    "update routeslip.mail set status = 'SENT', error = $2, end_at = clock_timestamp() where id = $1 and status <> 'FAILED'",
    [mail.id, note],
  );
}

// A mailer that outlived its lease must not undo the work of the next, so these two check `tries`.

export async function markEnded(
  db: Database,
  mail: OutgoingMail,
  status: 'FAILED' | 'DROPPED',
  error?: string,
): Promise<void> {
  await db.rows(
    `update routeslip.mail set status = $3, error = $4, end_at = clock_timestamp()
     where id = $1 and tries = $2 and status = 'QUEUED'`,
    [mail.id, mail.tries, status, error],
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

/** Whether all who see the notification in their worklist have been mailed it. */
export async function hasReachedEveryone(db: Database, nid: number): Promise<boolean> {
  const reached = await db.rows(
    `select n.id from routeslip.notification n join routeslip.role r on r.name = n.recipient
     where n.id = $1 and n.status = 'OPEN' and not exists (
       select r.name where r.email is not null
       union all
       select user_name from routeslip.role_member where role_name = r.name and r.email is null
       except
       select recipient from routeslip.mail where notification_id = n.id and kind = 'open' and status = 'SENT')`,
    [nid],
  );
  return reached.length > 0;
}

const DAYS_KEPT = 30;

/** Mail about a notification goes when that is purged. The rest goes here. */
export async function forgetOldMail(db: Database): Promise<void> {
  await db.rows(
    `delete from routeslip.mail where id in (
       select id from routeslip.mail where notification_id is null and end_at < now() - make_interval(days => $1)
       limit 10000 for update skip locked)`,
    [DAYS_KEPT],
  );
}
