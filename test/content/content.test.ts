import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { createStack } from '../support/stack.js';

const FILE = randomBytes(6_000_000);
const ran = [];

const stack = await createStack({
  functions: {
    'order.lines': {
      async document({ id, displayType, nid, itemType, locale, attributes, db, wf }) {
        ran.push(nid);
        await db.query("insert into trace (entry) values ('written')");
        const { recipient } = await wf.notifications.getInfo({ nid });
        return [id, displayType, itemType, locale, attributes.SUM, recipient].join(' ');
      },
    },
    'order.file': { document: () => ({ content: FILE, contentType: 'application/pdf', filename: 'order.pdf' }) },
    'order.hangs': { document: () => new Promise(() => undefined) },
    'order.wrong': { document: () => ({ html: '<b>' }) },
    'order.pay': () => void ran.push('paid'),
  },
});
const { wf, sql } = stack;
const { notifications } = wf;

const definition = ({ language = 'AMERICAN', subject = 'Approve &SUM', yes = 'Yes', prompt = 'Answer' } = {}) => `
itemType: ORDER
language: ${language}
attributes:
  SUM: { type: number, format: 999G990D00, default: "1234.5" }
  LINES: { type: document }
  FILE: { type: document }
  TO: { type: role, default: MANAGER }
lookups:
  ORDER_ANSWER: { codes: { Y: "${yes}" } }
messages:
  ASK:
    subject: ${subject} &LINES
    body: "&LINES"
    result: { lookup: ORDER_ANSWER, displayName: ${prompt} }
    attributes:
      FILE: { attach: true }
      "#FROM_ROLE": { value: clerk }
processes:
  MAIN:
    nodes:
      ASK: { start: true, message: ASK, performer: { attribute: TO }, expandRoles: true, next: DONE }
      DONE: { end: true }
`;

await stack.load(definition());
await stack.load(definition({ language: 'GERMAN', subject: 'Bitte &SUM freigeben', yes: 'Ja', prompt: 'Antwort' }));
await wf.directory.setAdHocUserAttr({ userName: 'DEPUTY', language: 'de-DE' });
await wf.directory.setAdHocUserAttr({ userName: 'AUDITOR', language: 'FRENCH', territory: 'FRANCE' });
await sql(`
  create schema po_wf;
  create procedure po_wf.show(document_id varchar, display_type varchar, inout document text, inout document_type varchar)
  language plpgsql as $$ begin
    if document_id = 'slow' then perform pg_sleep(60); end if;
    if document_id = 'bad' then raise 'The ledger is closed.'; end if;
    document := case when display_type = 'text/html' then '<b>' || document_id || '</b>' else document_id end;
  end $$;
  create function public.po_wf_file(p_id text, p_display_type text, out document bytea, out document_type text)
  language sql as $$ select decode(p_id, 'hex'), 'image/png; name=seal.png' $$;
  create sequence payments;
  create procedure po_wf.pay(payee text, amount text, inout receipt text, inout status text)
  language sql as $$ select nextval('payments')::text, 'paid' $$`);

async function sent(attributes = {}) {
  const [{ nid }] = await stack.notifications(await stack.launch('ORDER', { attributes }));
  return { nid };
}

test('N2 N30 each copy stores a subject in its own language, and sending runs no document', async () => {
  const item = await stack.launch('ORDER', { attributes: { TO: 'APPROVERS', LINES: 'function:order.lines/1' } });
  await wf.engine.setItemAttr({ ...item, name: 'SUM', value: 1 });
  const copies = await stack.notifications(item);
  expect(Object.fromEntries(copies.map(({ recipient, subject }) => [recipient, subject]))).toEqual({
    AUDITOR: 'Approve 1\u202f234,50',
    DEPUTY: 'Bitte 1.234,50 freigeben',
    MANAGER: 'Approve 1,234.50',
  });
  expect(await notifications.getSubject({ nid: copies[2].nid })).toBe('Approve 1,234.50');
  expect(ran).toEqual([]);
});

test("N43 Denormalize takes the user's language, else the one given, else the recipient's", async () => {
  const { nid } = await sent();
  const subjectAfter = async (reading) => {
    await notifications.denormalizeNotification({ nid, ...reading });
    return (await notifications.getInfo({ nid })).subject;
  };
  expect(await subjectAfter({ user: 'deputy', language: 'FRENCH' })).toBe('Bitte 1.234,50 freigeben');
  expect(await subjectAfter({ language: 'GERMAN', territory: 'AMERICA' })).toBe('Bitte 1,234.50 freigeben');
  expect(await subjectAfter({})).toBe('Approve 1,234.50');
  await expect(subjectAfter({ user: 'NOBODY' })).rejects.toThrow('There is no user or role named "NOBODY".');
});

test('N7 N8 a presentation has documents from functions, whose writes are undone', async () => {
  const { nid } = await sent({ TO: 'DEPUTY', LINES: 'function:ORDER.LINES/&SUM', FILE: 'plsqlblob:order.file/1' });
  const { attachments, ...shown } = await notifications.present({ nid });
  expect(shown).toMatchObject({
    language: 'GERMAN',
    text: '1234.5 text/plain ORDER de-DE 1234.5 DEPUTY',
    html: '<p>1234.5 text/html ORDER de-DE 1234.5 DEPUTY</p>',
    headers: [{ label: 'Von', value: 'Clerk' }, { label: 'An', value: 'Deputy' }, { name: 'SENT' }, { name: 'ID' }],
    form: [{ displayName: 'Antwort', choices: [{ code: 'Y', meaning: 'Ja' }] }],
    history: { text: expect.stringMatching(/^1\. Eingereicht/) },
  });
  expect(attachments.map(({ filename, content }) => [filename, content.equals(FILE)])).toEqual([['order.pdf', true]]);
  expect(await sql('select * from trace')).toEqual([]);
});

test("N7 a document may be a procedure or a function with Oracle's signature", async () => {
  const { nid } = await sent({ LINES: "PLSQL:APPS.PO_WF.SHOW/'); --", FILE: 'plsqlblob:po_wf.file/00ff' });
  expect(await notifications.present({ nid })).toMatchObject({
    text: "'); --",
    html: "<p><b>'); --</b></p>",
    attachments: [{ filename: 'seal.png', contentType: 'image/png', content: Buffer.from([0, 255]) }],
  });
});

test.each(['order.pay', 'po_wf.pay', 'pg_catalog.pg_sleep', 'po_wf.show(1); select 1'])(
  'N7 a value cannot run %s, which is no document',
  async (name) => {
    await expect(notifications.getBody(await sent({ LINES: `plsql:${name}/1` }))).rejects.toThrow('no such document');
    expect(ran).not.toContain('paid');
    expect(await sql('select is_called from payments')).toEqual([{ is_called: false }]);
  },
);

test.each([
  ['order.hangs/1', 'It did not finish within 0.3 s'],
  ['po_wf.show/slow', 'It did not finish within 0.3 s'],
  ['po_wf.show/bad', 'The ledger is closed.'],
  ['order.wrong/1', 'It must return text, bytes'],
])(
  "the document %s fails its rendering alone, and leaves the caller's transaction as it was",
  async (value, reason) => {
    const { nid } = await sent({ LINES: `plsql:${value}` });
    if (reason.includes('0.3')) await wf.engine.configure({ documentTimeLimit: 0.3 });
    onTestFinished(async () => void (await wf.engine.configure({ documentTimeLimit: 30 })));
    await stack.transaction(async (client) => {
      await expect(wf.using(client).notifications.getBody({ nid })).rejects.toMatchObject({
        code: 'WFNTF_DOCUMENT',
        message: expect.stringContaining(
          `Document LINES (${value.split('/')[0]}) of notification ${nid} failed: ${reason}`,
        ),
      });
      expect((await client.query('show statement_timeout')).rows).toEqual([{ statement_timeout: '0' }]);
    });
  },
);

test('N43 an attribute that is added later is a token, of its own type', async () => {
  const { nid } = await sent({ TO: 'DEPUTY' });
  await notifications.addAttr({ nid, name: 'EXTRA', type: 'number' });
  await notifications.setAttr({ nid, name: 'EXTRA', value: '2.5' });
  expect(await notifications.getText({ nid, text: '&EXTRA' })).toBe('2,5');
});

test('N43 GetText and GetShortText fill any text', async () => {
  const { nid } = await sent();
  expect(await notifications.getText({ nid, text: '&SUM in &#NID' })).toBe(`1,234.50 in ${nid}`);
  expect(await notifications.getShortText({ nid, text: '&SUM'.repeat(500) })).toHaveLength(1950);
  await expect(notifications.getText({ nid: 999_999, text: 'x' })).rejects.toMatchObject({ code: 'WFNTF_NID' });
});

test("N47 GetCalendarDate writes a date in the recipient's way, and EncodeBLOB gives base64", async () => {
  const request = { ...(await sent({ TO: 'DEPUTY' })), date: new Date('2030-10-01T17:30:00Z') };
  expect(await notifications.getCalendarDate(request)).toBe('1. Okt. 2030');
  expect(await notifications.getCalendarDate({ ...request, addTime: true })).toBe('1. Okt. 2030, 17:30 UTC');
  expect(await notifications.getCalendarDate({ ...request, dateFormat: 'DD-MON-RR' })).toBe('01-OKT-30');
  expect(await notifications.encodeBlob({ document: Uint8Array.of(0, 255) })).toBe('AP8=');
});
