import type { SendMailOptions } from 'nodemailer';
import { type Mailbox, readMailbox } from '../addresses.js';
import type { OutgoingMail } from '../outbox.js';
import type { StoredPlainMail } from '../plain.js';
import { defuse, NODE_HEADER, oneLine } from '../reply-format.js';
import { getTemplate } from '../templates.js';
import { fillTemplate, type Part } from './fill.js';
import { draftNotification } from './notification.js';
import { commonParts, type Draft, type Office } from './office.js';
import { draftSummary } from './summary.js';

const LONGEST_QUOTE = 2000;
const MESSAGE_ID = /^<[!-;=?-~]{3,900}>$/;

export interface Composed {
  message: SendMailOptions;
  withheld: boolean;
}

/** The message for one row of the outbox. Nothing, if there is no longer anything to say. */
export async function composeMail(office: Office, mail: OutgoingMail): Promise<Composed | undefined> {
  const draft = await draftOf(office, mail);
  return draft && { message: address(draft, mail, office), withheld: draft.withheld ?? false };
}

function draftOf(office: Office, mail: OutgoingMail): Promise<Draft | undefined> | Draft {
  if (mail.kind === 'plain') return draftPlain(mail.details as StoredPlainMail);
  if (mail.kind === 'summary') return draftSummary(office, mail);
  if (mail.kind === 'warning' || !mail.notification) return draftWarning(office, mail);
  return draftNotification(office, mail, mail.notification);
}

function draftPlain(plain: StoredPlainMail): Draft {
  const ofType = (wanted: string): Mailbox[] =>
    plain.recipients.filter(({ type }) => type === wanted).map(({ name, address }) => ({ name, address }));
  return {
    subject: oneLine(plain.subject),
    [plain.contentType === 'text/html' ? 'html' : 'text']: plain.message,
    recipients: { to: ofType('TO'), cc: ofType('CC'), bcc: ofType('BCC') },
    from: readMailbox(plain.sender),
    replyTo: readMailbox(plain.replyTo)?.address,
    headers: {
      ...(plain.module && { 'X-Routeslip-Module': oneLine(plain.module) }),
      ...(plain.idString && { 'X-Routeslip-Id': oneLine(plain.idString) }),
    },
  };
}

async function draftWarning({ db }: Office, mail: OutgoingMail): Promise<Draft> {
  const { received, error } = mail.details;
  const quoted = (text = ''): Part => ({ text: defuse(text.slice(0, LONGEST_QUOTE)) });
  return fillTemplate(await getTemplate(db, { name: 'warning' }), {
    ...commonParts(mail),
    UFROM: quoted(mail.reader.address),
    USUBJECT: quoted(received?.subject?.slice(0, 100)),
    UBODY: quoted(received?.body),
    MAIL_ERROR_MESSAGE: quoted(error),
  });
}

/** Every mail passes through here, and the envelope is spelt out, so that nothing gets round the override address. */
function address(draft: Draft, mail: OutgoingMail, { sender, settings }: Office): SendMailOptions {
  const { overrideAddress, node } = settings;
  const { reader, details } = mail;
  const own = reader.address
    .split(',')
    .map((each) => ({ name: oneLine(reader.displayName ?? ''), address: each.trim() }));
  const intended = draft.recipients ?? { to: own, cc: [], bcc: [] };
  const { to, cc, bcc } = overrideAddress
    ? { to: [{ name: '', address: overrideAddress }], cc: [], bcc: [] }
    : intended;
  const addressesOf = (...lists: Mailbox[][]): string[] => lists.flat().map((mailbox) => mailbox.address);

  const idOf = (uuid: string): string => `<${uuid}@${sender.address.split('@')[1]}>`;
  const answered = [details.received?.messageId ?? ''].map((id) => `<${id.replace(/^<|>$/g, '')}>`);
  const references = [...(mail.threadId ? [idOf(mail.threadId)] : []), ...answered.filter((id) => MESSAGE_ID.test(id))];
  const isReply = reader.name === null && mail.kind !== 'plain' && mail.kind !== 'copy';
  return {
    // Bounces come to the installation's own address, whoever the mail is said to be from.
    envelope: { from: sender.address, to: addressesOf(to, cc, bcc) },
    from: (!overrideAddress && draft.from) || sender,
    replyTo: overrideAddress && mail.kind === 'plain' ? undefined : draft.replyTo,
    to,
    cc,
    subject: draft.subject,
    text: draft.text,
    html: draft.html,
    attachments: draft.attachments,
    priority: draft.priority,
    date: mail.queuedAt,
    messageId: idOf(mail.messageId),
    inReplyTo: references.at(-1),
    references,
    headers: {
      ...draft.headers,
      ...(overrideAddress && {
        'X-Routeslip-Intended-For': oneLine(addressesOf(intended.to, intended.cc, intended.bcc).join(', ')),
      }),
      [NODE_HEADER]: node,
      // These two ask for no out-of-office reply, and still let a bounce come.
      'Auto-Submitted': isReply ? 'auto-replied' : 'auto-generated',
      'X-Auto-Response-Suppress': 'OOF, AutoReply, RN, NRN',
    },
  };
}
