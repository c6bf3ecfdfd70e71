import type { Transaction } from '../../db/database.js';
import { noteReturn } from '../queue.js';
import { NODE_HEADER, type ReplyTicket } from '../reply-format.js';
import { type Automatic, failsDmarc, recognizeAutomatic, repliesTo } from './headers.js';
import { ticketsIn } from './layout.js';
import { mailBack } from './mail-back.js';
import type { InboundMessage } from './message.js';
import { storable, type Verdict } from './record.js';
import { identify } from './senders.js';
import { type Desk, take } from './take.js';
import { addressesOf, findMailNamedIn, findSentMail, hasOurShape, type SentMail, unlock } from './tickets.js';

const FORGED = 'The receiving server marked its sender as failing DMARC.';

/** Decides what a message is, and acts on it. */
export async function judge(desk: Desk, message: InboundMessage): Promise<Verdict> {
  const { tx, settings } = desk;
  const [sentBy] = message.header(NODE_HEADER.toLowerCase());
  if (sentBy && sentBy !== settings.node) return foreign(sentBy);
  if (sentBy) return { outcome: 'automatic', reason: 'It is one of our own mails.' };

  const automatic = recognizeAutomatic(message);
  const texts = automatic ? [message.enclosed, ...message.versions] : message.versions;
  const tickets = texts.flatMap(ticketsIn);
  const [first] = tickets;
  if (first && !(await isForThisNode(desk, first))) return foreign(first.node);

  const messageIds = repliesTo(message, automatic?.kind === 'bounce');
  const original = await findSentMail(tx, messageIds);
  if (!first && !original && messageIds.slice(0, 1).some(hasOurShape)) {
    return {
      outcome: 'foreign',
      reason: 'It has no NID line, and answers a mail that this installation did not send.',
    };
  }
  if (automatic) return judgeAutomatic(tx, message, automatic, first, original);
  if (first) return judgeReply(desk, message, tickets, first, original);

  const reason = 'It has no NID line.';
  if (failsDmarc(message)) return { outcome: 'refused', reason: FORGED };
  const error = 'Your mail answers no notification. To answer one, reply to its mail and keep its text below your own.';
  const nid = original && addressesOf(original).includes(message.from ?? '') ? (original.nid ?? undefined) : undefined;
  return {
    outcome: 'unsolicited',
    reason,
    nid,
    mailedBack: await mailBack(tx, message, { kind: 'warning', error }, nid),
  };
}

/** A message may name a node of its own, which a copy of production must leave to production. */
async function isForThisNode({ tx, settings }: Desk, ticket: ReplyTicket): Promise<boolean> {
  if (ticket.node === settings.node) return true;
  return !settings.overrideAddress && (await unlock(tx, ticket))?.ownNode === ticket.node;
}

function foreign(node: string): Verdict {
  return { outcome: 'foreign', reason: `It is for the installation whose node is ${node}.` };
}

function unknownKey({ nid }: ReplyTicket): Verdict {
  const causes = 'The key is wrong, the notification was purged, or another installation has the same node.';
  return { outcome: 'unknown-key', reason: `No notification ${nid} here has its key. ${causes}` };
}

async function judgeAutomatic(
  tx: Transaction,
  message: InboundMessage,
  { kind, reason }: Automatic,
  ticket?: ReplyTicket,
  original?: SentMail,
): Promise<Verdict> {
  const unlocked = ticket && (await unlock(tx, ticket));
  if (ticket && !unlocked && !original) return unknownKey(ticket);
  const naming = kind === 'bounce' ? [reason, ...message.versions].join('\n') : (message.from ?? '');
  const mail = original ?? (unlocked && (await findMailNamedIn(tx, unlocked.nid, naming)));
  if (mail && kind !== 'automatic') {
    await noteReturn(tx, mail.messageId, kind === 'bounce' ? { bounced: storable(reason) } : { unavailable: true });
  }
  return { outcome: kind, reason, nid: mail?.nid ?? unlocked?.nid };
}

async function judgeReply(
  desk: Desk,
  message: InboundMessage,
  tickets: ReplyTicket[],
  ticket: ReplyTicket,
  original?: SentMail,
): Promise<Verdict> {
  const { tx, settings } = desk;
  const { from } = message;
  const known = await unlock(tx, ticket);
  if (!known && original?.nid !== ticket.nid) return unknownKey(ticket);
  const refuse = (reason: string, mailedBack = false): Verdict => ({
    outcome: 'refused',
    reason,
    nid: ticket.nid,
    mailedBack,
  });
  if (failsDmarc(message)) return refuse(FORGED);
  if (!from) return refuse('It does not have exactly one From address.');

  // Read again under the lock, so that the status which is reported is the one that decided.
  if (known) await tx.rows('select routeslip.lock_notification($1)', [ticket.nid]);
  const notification = known && (await unlock(tx, ticket));
  if (!notification) {
    const error = 'Your reply was not taken. The notification has been passed on, or its NID line was changed.';
    const wasMailed = original !== undefined && addressesOf(original).includes(from);
    const mailedBack = wasMailed && (await mailBack(tx, message, { kind: 'warning', error }, ticket.nid));
    return refuse("Its key is not the notification's, which is renewed at each reassignment.", mailedBack);
  }

  const sender = await identify(tx, from, notification);
  if (!sender.isEntitled && !settings.allowForwardedResponse && from !== settings.overrideAddress?.toLowerCase()) {
    const error = 'Your reply was not taken. It must come from the address to which the mail was sent.';
    const role = notification.asked ?? notification.recipient;
    const mailedBack = await mailBack(tx, message, { kind: 'warning', error });
    return refuse(`${from} is not the address of ${role}, or of a member.`, mailedBack);
  }
  const isAlone = original?.nid === ticket.nid || tickets.every(({ nid }) => nid === ticket.nid);
  const verdict = await take(desk, { message, notification, sender, isAlone });
  return { ...verdict, nid: ticket.nid, responder: sender.responder };
}
