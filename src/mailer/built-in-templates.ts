import type { MailTemplate, TemplateName } from './api.js';

const CONTENT = '&SUBJECT\n\n&HEADER\n\n&BODY';
const REQUEST = `${CONTENT}\n\n&RESPONSE\n\n&LINK\n\n&HISTORY`;
const ACTION = 'Action Required: &SUBJECT';

/** Their HTML is made from their text. */
export const BUILT_IN_TEMPLATES: Readonly<Record<TemplateName, MailTemplate>> = {
  open: { subject: ACTION, text: REQUEST },
  direct: { subject: ACTION, text: REQUEST },
  fyi: { subject: 'FYI: &SUBJECT', text: REQUEST },
  secure: {
    subject: '&ACTION: &SUBJECT',
    text: '&SUBJECT\n\n&HEADER\n\nThis notification is not sent by e-mail. Open your worklist to read it.\n\n&LINK',
  },
  copy: { subject: 'FYI: &SUBJECT', text: `This is a copy, for your information.\n\n${CONTENT}\n\n&HISTORY` },
  // The subject is the request's, since some mail programs keep a thread together only then.
  reminder: { subject: ACTION, text: `A reminder: this is still waiting for your answer.\n\n${REQUEST}` },
  question: {
    subject: 'Action Required: A question about &SUBJECT',
    text: `&SENDER asks you:\n\n&QUESTION\n\n&RESPONSE\n\n${CONTENT}\n\n&LINK\n\n&HISTORY`,
  },
  answer: { subject: '&ACTION: &SUBJECT', text: `&SENDER has answered your question:\n\n&ANSWER\n\n${REQUEST}` },
  cancelled: {
    subject: 'Cancelled: &SUBJECT',
    text: '&SUBJECT\n\nThis request has been cancelled, and needs no answer.\n\n&COMMENT\n\n&HEADER\n\n&LINK',
  },
  closed: {
    subject: 'Closed: &SUBJECT',
    text: '&SUBJECT\n\nThis notification was already closed, so your reply has changed nothing.\n\n&HEADER\n\n&LINK',
  },
  invalid: {
    subject: 'Action Required: Your reply was not taken: &SUBJECT',
    text: [
      '&SUBJECT',
      'Thank you for your reply. It could not be taken as an answer, so nothing has changed.',
      '&MAIL_ERROR_MESSAGE',
      'Found: &MAIL_VALUE_FOUND',
      'Expected: &MAIL_EXP_VALUES',
      '&RESPONSE',
      '&LINK',
    ].join('\n\n'),
  },
  warning: {
    subject: 'Your mail was not read',
    text: [
      'This mailbox is read by a program, which takes only replies to its own notifications.',
      '&MAIL_ERROR_MESSAGE',
      'To answer a notification, reply to its mail from the address that it was sent to, and keep its text in your reply.',
    ].join('\n\n'),
  },
  summary: {
    subject: 'Your open notifications, &SYSDATE',
    text: 'These notifications are open for &USER_NAME. They cannot be answered by replying to this mail.\n\n&SUMMARY',
  },
};
