import { expect, test } from 'vitest';
import { claimMail, markFailed, requeueFailedMail } from '../../src/mailer/outbox.js';
import { useOutbox } from './fixture.js';
import { refusal, startPostOffice } from './post-office.js';

const { db, directory, notify, runMailer, outbox, drained } = await useOutbox();
const never = () => new Promise(() => undefined);

test('three mailers send each of 60 mails once', async () => {
  const office = await startPostOffice();
  await Promise.all([1, 2, 3].map(() => runMailer({ SMTP_URL: office.url })));
  await notify('BUYER', { copies: 60 });
  await drained();
  expect(office.accepted).toHaveLength(60);
  expect(new Set(office.accepted.map(({ messageId }) => messageId)).size).toBe(60);
});

test('a request is taken before the FYIs that were queued earlier', async () => {
  await notify('BUYER', { fyi: true, copies: 50 });
  const nid = await notify('PLAIN');
  expect((await claimMail(db, 1, 60)).mails).toMatchObject([{ nid }]);
});

test('a refused address holds up no other, and can be sent again once it is corrected', async () => {
  const office = await startPostOffice({
    onAddress(address) {
      if (address === 'plain@example.com') throw refusal(550, 'No such mailbox');
    },
  });
  await notify('PLAIN');
  await notify('BUYER', { copies: 10 });
  await runMailer({ SMTP_URL: office.url });
  await drained();
  expect(office.accepted).toHaveLength(10);
  expect((await outbox())[0]).toMatchObject({ status: 'FAILED', error: expect.stringContaining('No such mailbox') });

  await directory.importCsv({ text: 'name,email\nPLAIN,corrected@example.com' });
  expect(await requeueFailedMail(db)).toBe(1);
  await drained();
  expect(office.accepted.at(-1).deliveredTo).toEqual(['corrected@example.com']);
});

test('an address on which the server hangs holds up no other, and stopping gives its mail back', async () => {
  const office = await startPostOffice({ onAddress: (address) => address === 'plain@example.com' && never() });
  await notify('PLAIN');
  await notify('BUYER', { copies: 10 });
  const mailer = await runMailer({ SMTP_URL: office.url });
  await expect.poll(() => office.accepted.length).toBe(10);
  await mailer.stop();
  expect((await outbox())[0]).toEqual({ recipient: 'PLAIN', status: 'QUEUED', tries: 1, error: 'The worker stopped' });
});

test('a mail that cannot be rendered holds up no other', async () => {
  const office = await startPostOffice();
  await db.rows("update routeslip.notification set message_name = 'GONE' where id = $1", [await notify('PLAIN')]);
  await notify('BUYER');
  await runMailer({ SMTP_URL: office.url });
  await expect
    .poll(outbox)
    .toMatchObject([{ status: 'QUEUED', error: expect.stringContaining('"GONE"') }, { status: 'SENT' }]);
});

test('while the server is down mail waits, with one warning, and no preference changes', async () => {
  const { url, port, close } = await startPostOffice();
  await close();
  await notify('TEAM');
  const { warnings } = await runMailer({ SMTP_URL: url });
  await expect.poll(outbox).toMatchObject([{ error: expect.stringContaining('ECONNREFUSED') }, { status: 'QUEUED' }]);

  const office = await startPostOffice({ port });
  await drained();
  expect(office.accepted).toHaveLength(2);
  expect(warnings).toEqual(['Mail cannot be sent, and stays queued']);
  expect(await directory.getRoleInfo({ role: 'BUYER' })).toMatchObject({ notificationPreference: 'MAILHTML' });
});

test.each([
  ['hangs in mid-send', never],
  ['says to try later', () => Promise.reject(refusal(451, 'Greylisted'))],
])('when the server %s, the repeat has the same Message-ID', async (_, misbehave) => {
  const office = await startPostOffice({ onMail: () => office.offered.length === 1 && misbehave() });
  await notify('BUYER');
  await runMailer({ SMTP_URL: `${office.url}?socketTimeout=1500` });
  await drained();
  expect(office.accepted).toHaveLength(1);
  expect(office.offered.map(({ messageId }) => messageId)).toEqual(Array(2).fill(office.accepted[0].messageId));
});

test('each failure lengthens the wait, up to five minutes', async () => {
  const office = await startPostOffice({ onAddress: () => Promise.reject(refusal(452, 'Mailbox full')) });
  await notify('TEAM');
  await db.rows("update routeslip.mail set tries = case recipient when 'BUYER' then 7 else 5000 end");
  await runMailer({ SMTP_URL: office.url });
  const waits = `select ceil(extract(epoch from send_at - now()) / 60)::integer as minutes
    from routeslip.mail where error like '%Mailbox full%' order by recipient`;
  await expect.poll(() => db.rows(waits)).toEqual([{ minutes: 3 }, { minutes: 5 }]);
});

test('what a dead mailer had taken is sent when its lease ends, and it cannot undo that', async () => {
  const office = await startPostOffice();
  await notify('BUYER');
  const [abandoned] = (await claimMail(db, 4, 3600)).mails;
  expect(await claimMail(db, 4, 3600)).toEqual({ mails: [], taken: 0 });

  await db.rows('update routeslip.mail set send_at = now()');
  await runMailer({ SMTP_URL: office.url });
  await drained();
  await markFailed(db, abandoned, 'Too late');
  expect(office.accepted).toMatchObject([{ messageId: `<${abandoned.messageId}@localhost>` }]);
  expect(await outbox()).toMatchObject([{ status: 'SENT', tries: 2 }]);
});

test('without SMTP_URL there is one warning, and mail stays queued', async () => {
  await notify('BUYER');
  const { warnings, stop } = await runMailer({});
  await stop();
  expect(warnings).toEqual([expect.stringContaining('SMTP_URL is not set')]);
  expect(await outbox()).toMatchObject([{ status: 'QUEUED', tries: 0 }]);
});

test.each([
  [{ SMTP_URL: '127.0.0.1:25' }, 'SMTP_URL must look like'],
  [{ SMTP_URL: 'smtp://localhost:12/secret@127.0.0.1' }, 'Percent-encode'],
  [{ SMTP_URL: 'smtp://127.0.0.1', ROUTESLIP_MAIL_FROM: 'Approvals' }, 'ROUTESLIP_MAIL_FROM must be one address'],
])('wrong settings %j are refused at the start', async (settings, message) => {
  await expect(runMailer(settings)).rejects.toThrow(message);
});
