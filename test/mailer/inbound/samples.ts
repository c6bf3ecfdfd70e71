import { readFileSync } from 'node:fs';
import { markLine, nidLine, REPLY_ABOVE, responseTemplate, TEMPLATE_START } from '../../../src/mailer/reply-format.js';

export const TICKET = { nid: 42, key: '5f0c2a9e7b1d4c3e8a6f9d0b2e4c7a13', node: 'WFMAIL' };
export const SUBJECT = 'Approve a standing desk?';

export const RESULT = {
  name: 'RESULT',
  type: 'lookup',
  prompts: ['Result'],
  choices: [
    { code: 'APPROVED', meaning: 'Approve', otherMeanings: ['Genehmigt', 'Approuvé', 'Утвердить', '承認'] },
    { code: 'REJECTED', meaning: 'Reject', otherMeanings: ['Abgelehnt', 'Refusé', 'Отклонить', '却下'] },
  ],
};

export function formWith(fields = [RESULT], locale = 'en') {
  return { subject: SUBJECT, locale, fields };
}

/** The text of a request, as the mailer writes it. */
export function request(fields = [RESULT]) {
  const prompts = fields.map(({ prompts: [displayName], choices }) => ({
    displayName,
    choices,
    byDefault: choices?.[0].meaning,
  }));
  const template = responseTemplate([...prompts, { displayName: 'Comment' }], TICKET, 'Type between the quotes.');
  return [REPLY_ABOVE, SUBJECT, 'From: Clerk\nTo: Manager\nSent: 4 March 2030 09:12', 'It costs 640.', template].join(
    '\n\n',
  );
}

export const NID = nidLine(TICKET);
export const START = markLine(TEMPLATE_START);

export function quote(text) {
  return text.replace(/^/gm, '> ');
}

export function above(own, original = request()) {
  return `${own}\n\nOn Mon, 4 Mar 2030 at 09:12, Approvals <approvals@example.com> wrote:\n${quote(original)}\n`;
}

export function fixture(name) {
  return readFileSync(new URL(`./fixtures/${name}.eml`, import.meta.url));
}

let written = 0;

/** A whole message. */
export function mail(from, body, headers = {}) {
  const all = {
    From: from,
    To: 'approvals@example.com',
    Subject: 'Re: a request',
    'Message-ID': `<reply-${++written}@example.com>`,
    'Content-Type': 'text/plain; charset=utf-8',
    ...headers,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}`);
  return `${lines.join('\n')}\n\n${body}`.replace(/\r?\n/g, '\r\n');
}
