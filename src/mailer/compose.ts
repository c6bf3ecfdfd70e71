import type { SendMailOptions } from 'nodemailer';
import type { Database } from '../db/database.js';
import { describeNotification, renderBody } from '../notifications/read.js';
import { escapeHtml } from '../text/html.js';
import { type Answers, answersAsLines, describeAnswers } from './answers.js';
import type { OutgoingMail } from './outbox.js';
import type { Sender } from './smtp.js';

/** The message for one row of the outbox, in the form that its recipient prefers. */
export async function composeMail(db: Database, mail: OutgoingMail, from: Sender): Promise<SendMailOptions> {
  const { nid, recipient } = mail;
  const notification = await describeNotification(db, nid);
  const subject = notification.subject.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
  const answers = describeAnswers(notification, recipient.isUser ? recipient.name : undefined);
  const due = notification.dueDate && `, due ${notification.dueDate.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  const footer = `Notification ${nid}${due ?? ''}.`;

  const text = [
    (await renderBody(db, nid, 'text/plain')).trimEnd() || subject,
    answersAsLines(answers).join('\n'),
    footer,
  ];
  const message: SendMailOptions = {
    from,
    to: recipient.address.split(',').map((address) => ({ name: recipient.displayName, address: address.trim() })),
    subject: `${notification.needsResponse ? 'Action Required' : 'FYI'}: ${subject}`,
    messageId: `<${mail.messageId}@${from.address.split('@')[1]}>`,
    date: mail.queuedAt,
    // These ask for no out-of-office reply.
    headers: { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'OOF, AutoReply' },
    text: `${text.join('\n\n')}\n`,
  };
  if (recipient.preference === 'MAILTEXT') return message;

  const html = htmlPage(subject, await renderBody(db, nid, 'text/html'), answers, footer);
  if (recipient.preference !== 'MAILATTH') return { ...message, html };
  return { ...message, attachments: [{ filename: 'message.html', content: html }] };
}

function htmlPage(subject: string, body: string, { heading, options, notes }: Answers, footer: string): string {
  const choices = options.map(
    ({ meaning, command }) =>
      `<p><strong>${escapeHtml(meaning)}</strong><br><code style="background:#f2f2f2;padding:2px 4px">${escapeHtml(command)}</code></p>`,
  );
  return `<!doctype html>
<html>
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeHtml(subject)}</title></head>
<body style="font-family:system-ui,sans-serif;line-height:1.5;max-width:40em;margin:0 auto;padding:1em;overflow-wrap:anywhere">
<h2>${escapeHtml(subject)}</h2>
<div>${body}</div>
<hr>
<p>${escapeHtml(heading)}</p>
${choices.join('\n')}
<p style="color:#666;font-size:smaller">${[...notes, footer].map(escapeHtml).join('<br>')}</p>
</body>
</html>
`;
}
