import { type Database, one } from '../../db/database.js';
import { isAddress } from '../addresses.js';
import { type Notice, queueNotice } from '../queue.js';
import { isMarkedAsSpam } from './headers.js';
import { DAYS_BETWEEN_WARNINGS, LONGEST_RECORDED, MOST_MAILS_BACK } from './limits.js';
import type { InboundMessage } from './message.js';

type Unaddressed<Each> = Each extends Notice ? Omit<Each, 'to' | 'received'> : never;

/**
 * To the From address alone, which is the one that was checked. Says whether the mail was queued. `aboutNid` counts a
 * warning against that notification, and not as the address's only one.
 */
export async function mailBack(
  tx: Database,
  message: InboundMessage,
  notice: Unaddressed<Notice>,
  aboutNid?: number,
): Promise<boolean> {
  const { from: to, subject, messageId } = message;
  const nid = 'nid' in notice ? notice.nid : aboutNid;
  if (!isAddress(to) || (nid === undefined && isMarkedAsSpam(message))) return false;
  const { sent } = await one<{ sent: number }>(
    tx,
    `select count(*) as sent from routeslip.received_mail
     where sender = $1 and mailed_back and received_at > now() - make_interval(days => $3)
       and case when $2::bigint is null then outcome in ('unsolicited', 'refused') else notification_id = $2 end`,
    [to, nid, nid === undefined ? DAYS_BETWEEN_WARNINGS : 1],
  );
  if (sent >= (nid === undefined ? 1 : MOST_MAILS_BACK)) return false;
  // The body never goes back: its sender may be forged, and it may quote a notification.
  const received = { messageId, subject: notice.kind === 'warning' ? undefined : subject.slice(0, LONGEST_RECORDED) };
  await queueNotice(tx, { ...notice, to, received });
  return true;
}
