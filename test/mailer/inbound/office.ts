import { nidLine, REPLY_ABOVE } from '../../../src/mailer/reply-format.js';
import { above, mail } from './samples.js';

export const DESK = `
itemType: DESK
attributes:
  PLACE: { type: text }
messages:
  ASK:
    subject: Approve a standing desk?
    body: It costs 640.
    result: WFSTD_APPROVAL
  LIMITED:
    subject: Set a limit
    result: WFSTD_APPROVAL
    attributes:
      LIMIT: { type: number, source: respond, displayName: Limit, value: 100 }
  SIGNED:
    subject: Sign for a desk
    result: WFSTD_APPROVAL
    attributes:
      '#WF_SIG_POLICY': { type: text, value: PSIG_ONLY }
  TELL: { subject: A desk has come }
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
      ASK: { start: true, message: ASK, performer: MANAGER, on: { APPROVED: GRANTED, REJECTED: REFUSED } }
      GRANTED: { end: APPROVED }
      REFUSED: { end: REJECTED }
`;

/** Sends a notification with no process, and gives the means to reply to it. */
export async function ask({ wf, sql }, role = 'MANAGER', message = 'ASK', more = {}) {
  const nid = await wf.notifications.send({ role, itemType: 'DESK', message, ...more });
  const [{ key, node, messageId }] = await sql(
    `select access_key as key, value ->> 'node' as node,
       (select '<' || min(message_id::text) || '@example.com>' from routeslip.mail where notification_id = $1) as "messageId"
     from routeslip.notification, routeslip.mail_settings where id = $1`,
    [nid],
  );
  const original = (changes = {}) => `${REPLY_ABOVE}\n\nA request\n\n${nidLine({ nid, key, node, ...changes })}`;
  return {
    nid,
    key,
    messageId,
    original,
    reply: (own, from = 'manager@example.com', headers = {}) => mail(from, above(own, original()), headers),
    info: () => wf.notifications.getInfo({ nid }),
  };
}
