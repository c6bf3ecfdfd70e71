import { expect, test } from 'vitest';
import { getAttrDoc, present } from '../../src/notifications/content/present.js';
import { presented, rendering } from './support.js';

const document = (value, more = {}) => ({ type: 'document', displayName: 'Lines', value, ...more });
const giving = (content, contentType = undefined) => ({ documents: { d: () => ({ content, contentType }) } });

test('N7 N44 a document gets its id with stored values, once for each display type', async () => {
  const attributes = {
    N: { type: 'number', format: '9,999', value: '1200' },
    D: document('PLSQLCLOB:d/&N:a/b:&#NID', { attach: true }),
  };
  const notification = rendering({ body: '&D &D' }, attributes, giving('x'));
  await present(notification);
  expect(notification.calls.map(({ id, displayType }) => [id, displayType])).toEqual([
    ['1200:a/b:7', 'text/plain'],
    ['1200:a/b:7', 'text/html'],
    ['1200:a/b:7', null],
  ]);
});

test('N7 no value can name what runs: not a token, a text attribute, or a response', async () => {
  const attributes = {
    NAME: 'd',
    TOKEN: document('plsql:&NAME/1'),
    TEXT: 'plsql:d/1',
    TYPED: document('plsql:d/1', { source: 'respond', attach: true }),
  };
  const notification = rendering({ body: '&TEXT &TYPED &TOKEN' }, attributes, {
    documents: { '&NAME': () => ({ content: 'unfilled' }) },
  });
  expect((await present(notification)).text).toBe('plsql:d/1 plsql:d/1 unfilled');
  expect(notification.calls.map(({ name }) => name)).toEqual(['&NAME', '&NAME']);
});

test.each([
  ['plsql', '<b>&lt;i> </b>'],
  ['plsqlclob', '<b>&amp;A &amp;D</b>'],
  ['function', '<b>&amp;A &amp;D</b>'],
])('N7 only plsql output is searched for tokens: %s', async (scheme, html) => {
  const attributes = { A: '<i>', D: document(`${scheme}:d/1`) };
  expect((await presented({ html: '&D' }, attributes, giving('<b>&A &D</b>', 'text/html'))).html).toBe(html);
});

test('N7 a document that knows only HTML gives plain text too, and may be part of a table', async () => {
  const d = ({ displayType }) => ({
    content: displayType === 'text/html' ? '<tr><td>Pens</td><td>3</td></tr>' : '',
    contentType: displayType,
  });
  expect(
    await presented({ html: '<table>&D</table>' }, { D: document('plsql:d/1') }, { documents: { d } }),
  ).toMatchObject({
    html: '<table><tr><td>Pens</td><td>3</td></tr></table>',
    text: 'Pens | 3',
  });
});

test('N4 a plain document, and a value that names none, stay text', async () => {
  const attributes = { D: document('plsql:d/1'), V: document('<u>'), R: document('JSP:/OA_HTML/OA.jsp?id=-&V-') };
  expect((await presented({ html: '&D &V &R' }, attributes, giving('<b>'))).html).toBe(
    '&lt;b> &lt;u> [Lines: this can be seen only in Oracle Applications]',
  );
});

const PDF = Buffer.from([0x25, 0x50, 0x44, 0x46, 0, 0xff]);

test.each([
  ['plsqlblob', PDF, 'application/pdf; name=order 1.pdf', 'order 1.pdf', 'application/pdf', PDF],
  ['plsqlclob', PDF.toString('base64'), 'application/pdf;name="a;b.pdf"', 'a;b.pdf', 'application/pdf', PDF],
  ['plsql', 'w6k=', 'text/csv; encoding=base64', 'Lines.csv', 'text/csv', 'é'],
  ['plsqlclob', 'abcd', undefined, 'Lines.txt', 'text/plain; charset=utf-8', 'abcd'],
  ['function', PDF, 'x\r\nBcc: y; name=../../a\r\nb\u202e.exe', '_.._a b.exe', 'application/octet-stream', PDF],
  [
    'function',
    '<b onclick=x>Hi',
    'text/html',
    'Lines.html',
    'text/html; charset=utf-8',
    '<!doctype html>\n<meta charset="utf-8">\n<b>Hi</b>\n',
  ],
])('N8 an attached %s document, case %#', async (scheme, given, type, filename, contentType, content) => {
  const { attachments } = await presented({}, { D: document(`${scheme}:d/1`, { attach: true }) }, giving(given, type));
  expect(attachments).toEqual([
    { name: 'D', displayName: 'Lines', filename, contentType, content: Buffer.from(content) },
  ]);
});

test('N7 a binary document in a body is named there, and attached', async () => {
  const notification = rendering({ body: 'See &D' }, { D: document('plsqlblob:d/1') }, giving(PDF, 'application/pdf'));
  expect(await present(notification)).toMatchObject({ text: 'See Lines.pdf', attachments: [{ content: PDF }] });
  expect(notification.calls).toHaveLength(1);
});

test('N8 an attached URL is a link, and what is empty or unsafe is not attached', async () => {
  const url = (value) => ({ type: 'url', attach: true, displayName: 'Page', value });
  const attributes = {
    GOOD: url('https://example.com/-&#NID-'),
    BAD: url('javascript:alert(1)'),
    EMPTY: document('plsql:d/1', { attach: true }),
    '#ATTACHMENTS': document('FND:entity=PO_HEADERS&pk1name=ID'),
  };
  expect(await presented({}, attributes, giving(''))).toMatchObject({
    links: [{ name: 'GOOD', displayName: 'Page', url: 'https://example.com/7' }],
    attachments: [],
  });
});

test('N43 N44 GetAttrDoc gives one document as text, HTML or a file', async () => {
  const notification = rendering({}, { D: document('plsql:d/1'), A: 'x' }, giving('<b>Hi</b>', 'text/html'));
  expect(await getAttrDoc(notification, 'd', 'text/plain')).toBe('Hi');
  expect(await getAttrDoc(notification, 'd', 'text/html')).toBe('<b>Hi</b>');
  expect(await getAttrDoc(notification, 'd')).toMatchObject({ filename: 'Lines.html' });
  await expect(getAttrDoc(notification, 'A')).rejects.toThrow('Notification 7 has no document "A". Choose from: D.');
});

test('N7 a document of several megabytes is shown whole', async () => {
  const lines = `<p>${'word '.repeat(1000)}end</p>`.repeat(600);
  const { html, text } = await presented({ html: '&D' }, { D: document('plsqlclob:d/1') }, giving(lines, 'text/html'));
  expect([html === lines, text.match(/end/g).length]).toEqual([true, 600]);
});
