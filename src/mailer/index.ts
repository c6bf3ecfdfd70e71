import type { Listener } from '../db/listener.js';
import { type Polling, poll } from '../db/polling.js';
import { Courier, type CourierOptions } from './courier.js';
import { forgetOldMail } from './outbox.js';
import { MAIL_CHANNEL } from './queue.js';
import { settingsInEnvironment } from './settings.js';
import { openSmtp, senderOf } from './smtp.js';

export { MAIL_CHANNEL };

const TIDY_EVERY_MS = 3_600_000;

export interface MailerOptions extends CourierOptions {
  /** Made for `MAIL_CHANNEL`, among others. */
  listener: Listener;
}

/** Sends what is in the outbox, until stopped. Any number of mailers may share one database. */
export async function startMailer(options: MailerOptions): Promise<Polling> {
  const { db, listener, log, settings } = options;
  if (!settings.SMTP_URL) {
    log.warn({}, 'SMTP_URL is not set, so this worker sends no mail. Mail stays queued for one that has it');
    return { stop: async () => undefined };
  }
  const { overrideAddress, node } = settingsInEnvironment(settings);
  if (overrideAddress && !node) {
    log.warn({}, 'ROUTESLIP_MAIL_OVERRIDE is set, and ROUTESLIP_MAIL_NODE is not. A copy needs a node name of its own');
  }
  const courier = new Courier(options, senderOf(settings), openSmtp(settings));
  let tidyAt = 0;
  async function round(): Promise<boolean> {
    if (Date.now() >= tidyAt) {
      tidyAt = Date.now() + TIDY_EVERY_MS;
      await forgetOldMail(db);
    }
    return courier.round();
  }
  const polling = await poll({ name: 'mailer', listener, channel: MAIL_CHANNEL, intervalMs: 1000, log, round });
  return { stop: () => courier.close(polling.stop()) };
}
