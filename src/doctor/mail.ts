import type { Database } from '../db/database.js';
import { SetupError } from '../errors.js';
import { requeueFailedMail } from '../mailer/records.js';
import { settingsInEnvironment } from '../mailer/settings.js';
import { openSmtp, senderOf } from '../mailer/smtp.js';
import type { Settings } from '../settings.js';
import { count, EXAMPLES_SHOWN, type Finding, failure, inTime, ok, placeOf, reasonOf, warning } from './check.js';

export async function checkSmtp(settings: Settings): Promise<Finding> {
  const url = settings.SMTP_URL;
  if (!url) return warning('SMTP_URL is not set, so mail stays queued.', 'Set it to smtp://user:password@host:587.');
  const place = placeOf(url, 'SMTP_URL');
  try {
    const sender = senderOf(settings);
    const smtp = openSmtp(settings);
    await inTime(smtp.verify()).finally(() => smtp.close());
    const override = settingsInEnvironment(settings).overrideAddress;
    return ok(`At ${place}. Mail is from ${sender.address}.${override ? ` All of it goes to ${override}.` : ''}`);
  } catch (error) {
    if (error instanceof SetupError) return failure('The mail settings are wrong.', error.message);
    return failure(`It cannot be used at ${place}: ${reasonOf(error)}.`, 'Start the server, or correct SMTP_URL.');
  }
}

export async function checkOutbox(db: Database): Promise<Finding> {
  const troubled = await db.rows<{ late: number; refused: number; example: string }>(`
    select count(*) filter (where m.status = 'QUEUED') over () as late,
      count(*) filter (where m.status = 'FAILED') over () as refused,
      format('%s to %s: %s', coalesce('notification ' || n.id, m.kind || ' mail ' || m.id), m.address, coalesce(m.error, 'not tried yet')) as example
    from routeslip.mail m left join routeslip.notification n on n.id = m.notification_id
    where (n.status = 'OPEN' or m.kind = 'plain')
      and (m.status = 'FAILED' or m.status = 'QUEUED' and (m.error is not null or m.queued_at < now() - interval '1 minute'))
    order by m.status, m.id limit ${EXAMPLES_SHOWN}`);
  if (!troubled[0]) return ok('No mail is late or refused.');
  const { late, refused } = troubled[0];
  return warning(
    `${count(late, 'mail')} late, and ${refused} refused by the server.`,
    refused > 0
      ? 'Correct the addresses or the server, then run `routeslip doctor --repair` to send the refused mail again.'
      : 'See that a worker runs with SMTP_URL set. It sends the mail as soon as the server takes it.',
    troubled.map(({ example }) => example),
  );
}

export async function repairOutbox(db: Database): Promise<Finding> {
  const requeued = await requeueFailedMail(db);
  return requeued > 0 ? ok(`Queued ${count(requeued, 'refused mail')} again.`) : checkOutbox(db);
}
