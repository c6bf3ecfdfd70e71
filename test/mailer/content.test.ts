import { describe, expect, onTestFinished, test } from 'vitest';
import { Listener } from '../../src/db/listener.js';
import { MAIL_CHANNEL } from '../../src/mailer/index.js';
import { useOutbox } from './fixture.js';
import { startPostOffice } from './post-office.js';

const { url, db, directory, notify, runMailer, outbox, drained } = await useOutbox();

async function delivered(settings = {}) {
  const office = await startPostOffice();
  await runMailer({ SMTP_URL: office.url, ...settings });
  await drained();
  return office.accepted;
}

describe('who gets mail', () => {
  test('N29, N30: each member of a role without an address, by their own preference', async () => {
    await notify('TEAM');
    expect((await delivered()).map(({ deliveredTo }) => deliveredTo).sort()).toEqual([
      ['buyer@example.com'],
      ['plain@example.com'],
    ]);
  });

  test('N30, D8: a role with addresses gets one mail, and its members none', async () => {
    const emailAddress = 'desk@example.com; archive@example.com';
    await directory.createAdHocRole({ roleName: 'DESK', emailAddress, roleUsers: ['BUYER'] });
    await notify('DESK');
    expect(await delivered()).toMatchObject([
      { deliveredTo: ['desk@example.com', 'archive@example.com'], text: expect.stringContaining('--as YOUR_NAME') },
    ]);
  });

  test('a rollback queues nothing, and only a queued mail wakes the mailers', async () => {
    const notices = [];
    const listener = new Listener(url, [MAIL_CHANNEL]);
    onTestFinished(() => listener.close());
    await listener.subscribe(MAIL_CHANNEL, (payload) => notices.push(payload));

    await db.transaction((tx) => notify('BUYER', { tx }).then(() => Promise.reject())).catch(() => undefined);
    await notify('QUERIER');
    await notify('PLAIN');
    await db.rows("select pg_notify($1, 'last')", [MAIL_CHANNEL]);

    await expect.poll(() => notices).toEqual(['', 'last']);
    expect(await outbox()).toMatchObject([{ recipient: 'PLAIN' }]);
  });

  test.each([
    ['was answered', "update routeslip.notification set status = 'CLOSED'"],
    ['was cancelled', "update routeslip.notification set status = 'CANCELED'"],
    ['is for a role that they have left', 'delete from routeslip.membership'],
    [
      'is for people who no longer want mail',
      "update routeslip.role set notification_preference = 'QUERY' where is_user",
    ],
  ])('nobody, if by then the request %s', async (_, change) => {
    await notify('TEAM', { copies: 5 });
    await db.rows(change);
    expect(await delivered()).toEqual([]);
    expect((await outbox()).map(({ status }) => status)).toEqual(Array(10).fill('DROPPED'));
  });

  test('mail is deleted with its notification', async () => {
    await notify('TEAM');
    expect(await outbox()).toHaveLength(2);
    await db.rows('delete from routeslip.notification');
    expect(await outbox()).toEqual([]);
  });
});

describe('what it says', () => {
  test('a request has text and HTML, each with the answers and how to give one', async () => {
    const nid = await notify('BUYER', { what: '机 & <b>chair</b>' });
    const [mail] = await delivered({ ROUTESLIP_MAIL_FROM: 'Approvals <approvals@example.org>' });

    expect(mail.subject).toBe('Action Required: 机 & <b>chair</b>');
    expect(mail.from.value).toEqual([{ name: 'Approvals', address: 'approvals@example.org' }]);
    expect(mail.to.value).toEqual([{ name: 'Buyer, Zürich', address: 'buyer@example.com' }]);
    expect(mail.headers.get('auto-submitted')).toBe('auto-generated');
    expect(mail.text).toContain('About 机 & <b>chair</b>.');
    expect(mail.text).toMatch(new RegExp(`Go ahead: +routeslip respond ${nid} GO --as BUYER`));
    expect(mail.text).toContain(`routeslip respond ${nid} 'NOT NOW' --as BUYER`);
    expect(mail.text).toContain('--set LIMIT=VALUE for "Spending limit"');
    expect(mail.html).toContain('About 机 &amp; &lt;b&gt;chair&lt;/b&gt;.');
    expect(mail.html).toContain(`routeslip respond ${nid} GO --as BUYER`);
    expect(mail.html).not.toMatch(/<b>|<a bit>/);
  });

  test('N29: MAILTEXT has no HTML, and MAILATTH has it attached', async () => {
    await notify('PLAIN', { fyi: true });
    await notify('ATTACHED', { fyi: true });
    const [attached, plain] = (await delivered()).sort((a, b) => a.deliveredTo[0].localeCompare(b.deliveredTo[0]));
    expect(plain).toMatchObject({ subject: 'FYI: a desk', html: false, attachments: [] });
    expect(plain.text).toContain('No answer is needed.');
    expect(attached).toMatchObject({ html: false, attachments: [{ contentType: 'text/html' }] });
  });

  test("line breaks in a user's text add no header and no recipient", async () => {
    const hostile = 'x\r\nBcc: other@example.com\r\n\r\nbody';
    await db.rows("update routeslip.role set display_name = $1 where name = 'BUYER'", [hostile]);
    await notify('BUYER', { what: hostile });
    const [mail] = await delivered();
    expect(mail.subject).toBe('Action Required: x Bcc: other@example.com body');
    expect(mail.deliveredTo).toEqual(['buyer@example.com']);
    expect(mail.headers.has('bcc')).toBe(false);
  });
});
