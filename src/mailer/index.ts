import type { Database } from '../db/database.js';
import type { Listener } from '../db/listener.js';
import { type Polling, poll } from '../db/polling.js';
import type { Logger } from '../log.js';
import type { Settings } from '../settings.js';
import { Courier } from './courier.js';
import { MAIL_CHANNEL } from './outbox.js';
import { openSmtp, senderOf } from './smtp.js';

export { MAIL_CHANNEL };

export interface MailerOptions {
  db: Database;
  /** Made for `MAIL_CHANNEL`, among others. */
  listener: Listener;
  log: Logger;
  settings: Settings;
}

/** Sends what is in the outbox, until stopped. Any number of mailers may share one database. */
export async function startMailer({ db, listener, log, settings }: MailerOptions): Promise<Polling> {
  if (!settings.SMTP_URL) {
    log.warn({}, 'SMTP_URL is not set, so this worker sends no mail. Mail stays queued for one that has it');
    return { stop: async () => undefined };
  }
  const courier = new Courier(db, senderOf(settings), openSmtp(settings.SMTP_URL), log);
  const round = (): Promise<boolean> => courier.round();
  const polling = await poll({ name: 'mailer', listener, channel: MAIL_CHANNEL, intervalMs: 1000, log, round });
  return { stop: () => courier.close(polling.stop()) };
}
