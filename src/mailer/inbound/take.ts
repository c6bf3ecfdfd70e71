import type { Transaction } from '../../db/database.js';
import { RouteslipError, SetupError } from '../../errors.js';
import type { NotificationsApi } from '../../notifications/api.js';
import type { MailSettings } from '../api.js';
import { formOf } from './form.js';
import { ticketsIn } from './layout.js';
import { mailBack } from './mail-back.js';
import type { InboundMessage } from './message.js';
import type { Verdict } from './record.js';
import { readAnswer, readReply } from './reply.js';
import { roleCalled, type Sender } from './senders.js';
import type { Unlocked } from './tickets.js';
import { UnclearReply } from './unclear.js';

/** What a message is dealt with by. All of it works in the one transaction that also writes the record. */
export interface Desk {
  tx: Transaction;
  notifications: NotificationsApi;
  settings: MailSettings;
}

/** A reply with the right key, from someone who may use it. */
export interface Admitted {
  message: InboundMessage;
  notification: Unlocked;
  sender: Sender;
  /** False if it quotes other notifications too, and nothing says which it answers. */
  isAlone: boolean;
}

export async function take(desk: Desk, reply: Admitted): Promise<Verdict> {
  const { tx } = desk;
  const { message, notification } = reply;
  const { nid, status, asked } = notification;
  if (!notification.needsResponse && !asked)
    return { outcome: 'ignored', reason: 'The notification asks for no answer.' };
  if (status !== 'OPEN') {
    const kind = status === 'CLOSED' ? 'closed' : 'cancelled';
    const mailedBack = await mailBack(tx, message, { kind, nid });
    return { outcome: kind, reason: `The notification was already ${kind}.`, mailedBack };
  }
  if (asked && asked !== notification.moreInfoRole) {
    const reason = 'The question has already been answered, or passed on.';
    return {
      outcome: 'closed',
      reason,
      mailedBack: await mailBack(tx, message, { kind: 'warning', error: reason }, nid),
    };
  }
  try {
    return await act(desk, reply);
  } catch (error) {
    const isRefusal = error instanceof RouteslipError && !(error instanceof SetupError);
    if (!isRefusal && !(error instanceof UnclearReply)) throw error;
    const { found, expected } = error instanceof UnclearReply ? error : { found: undefined, expected: undefined };
    const mailedBack = await mailBack(tx, message, {
      kind: 'invalid',
      nid,
      asked,
      error: error.message,
      found,
      expected,
    });
    return { outcome: 'invalid', reason: found ? `${error.message} Found: ${found}` : error.message, mailedBack };
  }
}

async function act(
  { tx, notifications }: Desk,
  { message, notification, sender, isAlone }: Admitted,
): Promise<Verdict> {
  if (!isAlone) throw new UnclearReply('Your mail quotes several notifications. Please answer each by itself.');
  const { nid, accessKey } = notification;
  const { responder } = sender;
  const credentials = { nid, accessKey, channel: 'email' } as const;
  const text = message.versions.find((version) => ticketsIn(version).length > 0) ?? '';
  const form = await formOf(tx, nid, sender.reader);

  if (notification.asked) {
    await notifications.answerQuestion({ ...credentials, actor: responder, answer: readAnswer(text, form.subject) });
    return { outcome: 'informed', reason: `${responder} answered the question.` };
  }
  const fromName = message.header('from').join(' ').replace(/@\S*/g, '');
  const reply = readReply(text, form, `${sender.names} ${fromName}`);
  if (reply.kind === 'question') {
    const role = await roleCalled(tx, reply.role);
    await notifications.askQuestion({ ...credentials, actor: responder, role, question: reply.question });
    return { outcome: 'asked', reason: `${responder} asked ${role} for information.` };
  }
  const { result, attributes, comment } = reply;
  await notifications.respond({ ...credentials, responder, result, attributes, comment });
  return { outcome: 'answered', reason: `${responder} answered${result ? ` ${result}` : ''}.` };
}
