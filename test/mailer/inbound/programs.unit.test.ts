import { expect, test } from 'vitest';
import { failsDmarc, recognizeAutomatic, repliesTo } from '../../../src/mailer/inbound/headers.js';
import { ticketsIn } from '../../../src/mailer/inbound/layout.js';
import { parseMessage } from '../../../src/mailer/inbound/message.js';
import { readReply } from '../../../src/mailer/inbound/reply.js';
import { above, fixture, formWith, mail, TICKET } from './samples.js';

const parse = (text) => parseMessage(Buffer.from(text));
const withHeaders = (headers) => parse(mail('manager@example.com', above('Approved'), headers));

test.for([
  ['outlook-desktop', 'APPROVED', 'It’s within the budget.'],
  ['outlook-web-html-only', 'REJECTED', 'Use the spare one in room 4.'],
  ['outlook-phone', 'APPROVED', undefined],
  ['outlook-german', 'REJECTED', 'Dafür fehlt das Geld.'],
  ['outlook-french-template', 'APPROVED', 'C’est d’accord, voir www.example.com ou écrire à buyer@example.com'],
  ['outlook-russian', 'APPROVED', 'Срочно.'],
  ['gmail', 'APPROVED', 'Order it today.'],
  ['gmail-plain-wrapped', 'REJECTED', 'Too dear.'],
  ['apple-mail', 'APPROVED', 'It isn’t "cheap".'],
  ['iphone-html-only', 'APPROVED', undefined],
  ['android', 'REJECTED', undefined],
  [
    'thunderbird-flowed',
    'APPROVED',
    'Please have it delivered to the second floor, since the lift in the other building is broken.',
  ],
  ['japanese', 'APPROVED', 'よろしくお願いします。'],
  ['button', 'REJECTED', 'Not this year'],
])('N33 N35: a reply from %s is read alike from each of its parts', async ([name, result, comment]) => {
  const message = await parseMessage(fixture(name));
  expect(message.from).toBe('manager@example.com');
  expect(recognizeAutomatic(message)).toBeUndefined();
  expect(message.versions).not.toEqual([]);
  for (const text of message.versions) {
    expect(ticketsIn(text)).toEqual([TICKET]);
    expect(readReply(text, formWith())).toEqual({ kind: 'response', result, comment, attributes: {} });
  }
});

test('an original that is quoted without marks, under headers in an unknown language, is no answer', async () => {
  const [text] = (await parseMessage(fixture('outlook-finnish-unanswered'))).versions;
  expect(() => readReply(text, formWith())).toThrow('has no answer');
});

test.for([
  ['no name', 'text/plain', Buffer.from('Approuvé')],
  ['no name, from Windows', 'text/plain', Buffer.from('Approuvé', 'latin1')],
  ['the wrong name', 'text/plain; charset=utf-8', Buffer.from('Approuvé\n', 'latin1')],
  ['an unknown name', 'text/plain; charset=x-office', Buffer.from('Approuvé')],
  ['UTF-7', 'text/plain; charset=utf-7', Buffer.from('Approuv+AOk-')],
  ['UTF-16', 'text/plain; charset=utf-16', Buffer.from('\ufeffApprouvé', 'utf16le')],
  ['its name in the HTML', 'text/html', Buffer.from('<meta charset="macintosh">Approuv\x8e', 'latin1')],
])('a charset with %s is read', async ([, type, bytes]) => {
  const headers = { 'Content-Type': type, 'Content-Transfer-Encoding': 'base64' };
  const [text] = (await parse(mail('manager@example.com', bytes.toString('base64'), headers))).versions;
  expect(text.trim()).toBe('Approuvé');
});

test('flowed text is joined with or without its spaces, and never with a quoted line', async () => {
  const headers = { 'Content-Type': 'text/plain; format=flowed; delsp=yes' };
  const { versions } = await parse(mail('manager@example.com', 'Appro \nved \n> Re \n> ject', headers));
  expect(versions).toEqual(['Approved\n> Reject']);
});

test("a mail server's envelope line, a byte-order mark and attached text change nothing", async () => {
  const body =
    '--b\n\nApproved\n--b\nContent-Disposition: attachment\n\nRejected\n--b\nContent-Type: message/rfc822\n\nFrom: a@example.com\n\nRejected\n--b--\n';
  const text = mail('Manager <MANAGER@example.com>', body, { 'Content-Type': 'multipart/mixed; boundary=b' });
  for (const start of ['From manager@example.com  Mon Mar  4 10:05:00 2030\n', '\ufeff']) {
    expect(await parse(start + text)).toMatchObject({ from: 'manager@example.com', versions: ['Approved'] });
  }
});

test.for([
  ['"manager@example.com" <clerk@example.com>', 'clerk@example.com'],
  ['=?utf-8?Q?manager=40example=2Ecom?= <clerk@example.com>', 'clerk@example.com'],
  ['manager@example.com, clerk@example.com', undefined],
  ['manager@example.com\nFrom: clerk@example.com', undefined],
])('N40: the author of %j is %s', async ([from, author]) => {
  expect((await parse(mail(from, 'Approved'))).from).toBe(author);
});

test.for([
  ['away-exchange', 'away', 'out-of-office'],
  ['away-gmail', 'away', 'out-of-office'],
  ['bounce-postfix', 'bounce', 'The mail to manager@example.com came back: 550 5.1.1 No such user here'],
  ['bounce-exim', 'bounce', 'The mail to manager@example.com came back'],
])('N41: %s is known by its headers', async ([name, kind, reason]) => {
  expect(recognizeAutomatic(await parseMessage(fixture(name)))).toEqual({
    kind,
    reason: expect.stringContaining(reason),
  });
});

test('N41: a report names the mail that came back, and one of a delay is no bounce', async () => {
  const report = fixture('bounce-postfix').toString();
  expect(repliesTo(await parse(report), true)).toEqual(['<0b9d3c52-6a41-4f7e-9c18-2d5e7a90b3f4@example.com>']);
  expect(recognizeAutomatic(await parse(report.replace('Action: failed', 'Action: delayed'))).kind).toBe('automatic');
});

test.for([
  [{ 'Auto-Submitted': 'auto-generated' }, 'automatic'],
  [{ 'Return-Path': '<>' }, 'automatic'],
  [{ 'List-Id': '<news.example.com>' }, 'automatic'],
  [{ 'Content-Type': 'multipart/report; report-type=disposition-notification; boundary=b' }, 'automatic'],
  [{ 'Auto-Submitted': 'no' }, undefined],
  [{ 'X-Auto-Response-Suppress': 'OOF' }, undefined],
  [{ Subject: 'Re: Out of office: approve 3 days?' }, undefined],
])('N41: %j makes a mail %s', async ([headers, kind]) => {
  expect(recognizeAutomatic(await withHeaders(headers))?.kind).toBe(kind);
});

test.for([
  ['mx.example.com; spf=pass; dmarc=fail (p=NONE) header.from=example.com', true],
  ['spf=fail (sender IP is 192.0.2.1) smtp.mailfrom=example.com;\n dkim=none;dmarc=fail action=oreject', true],
  ['mx.example.com; dmarc=pass\nAuthentication-Results: mx.example.com; DMARC=Fail', true],
  ['mx.example.com; arc=pass (i=1; dmarc=fail); dmarc=pass', false],
  ['mx.example.com; dmarc=none', false],
])('Authentication-Results of %j fail DMARC: %s', async ([results, fails]) => {
  expect(failsDmarc(await withHeaders({ 'Authentication-Results': results }))).toBe(fails);
});

test.for([
  ['no From header', 'Approved'],
  ['header', mail('manager@example.com', '', { 'X-Long': 'x'.repeat(300_000) })],
  [
    'child nodes',
    mail('manager@example.com', '--b\n\nx\n'.repeat(300), { 'Content-Type': 'multipart/mixed; boundary=b' }),
  ],
  ['nested', mail('manager@example.com', '<div>'.repeat(100_000), { 'Content-Type': 'text/html' })],
])('a message is refused with "%s"', async ([cause, text]) => {
  await expect(parse(text)).rejects.toThrow(cause);
});
