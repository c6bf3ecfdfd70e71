import { beforeEach, expect, onTestFinished } from 'vitest';
import { Listener } from '../../src/db/listener.js';
import { MAIL_CHANNEL, startMailer } from '../../src/mailer/index.js';
import { queueMail } from '../../src/mailer/outbox.js';
import { useDirectory } from '../directory/database.js';

const USERS = `name,display_name,email,roles,notification_preference
BUYER,"Buyer, Zürich",buyer@example.com,TEAM,
PLAIN,,plain@example.com,TEAM,MAILTEXT
ATTACHED,,attached@example.com,,MAILATTH
OFFLINE,,,TEAM,
QUERIER,,querier@example.com,TEAM,QUERY
DISABLED,,disabled@example.com,TEAM,DISABLED
SUMMARY,,summary@example.com,TEAM,SUMMARY
SUMHTML,,sumhtml@example.com,TEAM,SUMHTML`;

const WHAT = { name: 'WHAT', displayName: 'What', type: 'text', source: 'send' };
const RESULT = { name: 'RESULT', displayName: 'Result', type: 'lookup', lookup: 'VERDICT', source: 'respond' };
const LIMIT = { name: 'LIMIT', displayName: 'Spending limit', type: 'number', source: 'respond' };
const CODES = [
  { code: 'GO', meaning: 'Go ahead' },
  { code: 'NOT NOW', meaning: 'Wait <a bit>' },
];

/** A database with users and two messages. Notifications are written straight into it, so no worker is needed. */
export async function useOutbox() {
  const { url, db, directory } = await useDirectory();
  const message = (name, attributes) => ({ name, subject: '&WHAT', body: 'About &WHAT.', priority: 50, attributes });
  await db.rows("insert into routeslip.item_type (name, definition) values ('POST', '{}')");
  await db.rows("insert into routeslip.lookup (name, item_type, definition) values ('VERDICT', 'POST', $1)", [
    { name: 'VERDICT', codes: CODES },
  ]);
  await db.rows(
    "insert into routeslip.message (item_type, name, definition) values ('POST', 'ASK', $1), ('POST', 'TELL', $2)",
    [message('ASK', [WHAT, RESULT, LIMIT]), message('TELL', [WHAT])],
  );
  beforeEach(async () => {
    await db.rows('delete from routeslip.notification');
    await directory.importCsv({ text: USERS });
  });

  async function notify(recipient, { what = 'a desk', fyi = false, copies = 1, tx = db } = {}) {
    const rows = await tx.rows(
      `insert into routeslip.notification (id, group_id, message_type, message_name, recipient, original_recipient,
         subject, priority, needs_response, attributes)
       select nid, nid, 'POST', $1, $2, $2, $3, 50, $1 = 'ASK', jsonb_build_object('WHAT', $3::text)
       from (select nextval('routeslip.nid') as nid from generate_series(1, $4)) numbered returning id`,
      [fyi ? 'TELL' : 'ASK', recipient, what, copies],
    );
    const nids = rows.map(({ id }) => id);
    await queueMail(tx, nids);
    return nids[0];
  }

  async function runMailer(settings) {
    const warnings = [];
    const ignore = () => undefined;
    const log = { debug: ignore, info: ignore, error: ignore, warn: (_fields, text) => warnings.push(text) };
    const listener = new Listener(url, [MAIL_CHANNEL]);
    const mailer = await startMailer({ db, listener, log, settings });
    const stop = () => mailer.stop().then(() => listener.close());
    onTestFinished(stop);
    return { warnings, stop };
  }

  const outbox = () => db.rows('select recipient, status, tries, error from routeslip.mail order by id');
  const queued = async () => (await outbox()).filter(({ status }) => status === 'QUEUED').length;
  return { url, db, directory, notify, runMailer, outbox, drained: () => expect.poll(queued).toBe(0) };
}
