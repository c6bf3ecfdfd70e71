import type { SendMailOptions, Transporter } from 'nodemailer';
import type { Database } from '../db/database.js';
import { messageOf } from '../errors.js';
import type { Logger } from '../log.js';
import { composeMail } from './compose.js';
import { claimMail, markFailed, markSent, type OutgoingMail, postpone } from './outbox.js';
import { CONNECTIONS, classifyFailure, type Sender } from './smtp.js';

/** Shorter than the lease, so that a mailer gives up on a mail before another may take it. */
const SEND_LIMIT_MS = 60_000;
const LEASE_SECONDS = 90;
const OUTAGE_PAUSE_MS = 2000;
const STOP_GRACE_MS = 3000;

/** Carries mail from the outbox to the server on a few connections, so that a slow mail holds up only its own. */
export class Courier {
  readonly #db: Database;
  readonly #sender: Sender;
  readonly #smtp: Transporter;
  readonly #log: Logger;
  readonly #underWay = new Map<Promise<void>, AbortController>();
  /** Set from the moment that the server fails until it next takes a mail. */
  #pausedUntil?: number;

  constructor(db: Database, sender: Sender, smtp: Transporter, log: Logger) {
    this.#db = db;
    this.#sender = sender;
    this.#smtp = smtp;
    this.#log = log;
  }

  /** Gives each free connection a mail, and says whether more may be waiting. */
  async round(): Promise<boolean> {
    if (performance.now() < (this.#pausedUntil ?? 0)) return false;
    const { mails, taken } = await claimMail(this.#db, CONNECTIONS - this.#underWay.size, LEASE_SECONDS);
    for (const mail of mails) this.#dispatch(mail);
    if (this.#underWay.size === CONNECTIONS) await Promise.race(this.#underWay.keys());
    return taken > 0;
  }

  /** Lets the mail under way finish, for a moment. What is cut short goes back to the outbox. */
  async close(lastRound: Promise<void>): Promise<void> {
    const impatience = setInterval(() => {
      for (const sending of this.#underWay.values()) sending.abort(new Error('The worker stopped'));
    }, STOP_GRACE_MS);
    await lastRound;
    await Promise.all(this.#underWay.keys());
    clearInterval(impatience);
    this.#smtp.close();
  }

  #dispatch(mail: OutgoingMail): void {
    const sending = new AbortController();
    const limit = setTimeout(() => sending.abort(new Error('The mail server took too long')), SEND_LIMIT_MS);
    const delivery = this.#deliver(mail, sending.signal)
      .catch((err: unknown) => this.#log.warn({ err, nid: mail.nid }, 'What became of a mail could not be recorded'))
      .finally(() => {
        clearTimeout(limit);
        this.#underWay.delete(delivery);
      });
    this.#underWay.set(delivery, sending);
  }

  async #deliver(mail: OutgoingMail, signal: AbortSignal): Promise<void> {
    let message: SendMailOptions;
    try {
      message = await composeMail(this.#db, mail, this.#sender);
    } catch (error) {
      return this.#defer(mail, error);
    }
    await this.#smtp.sendMail({ ...message, signal }).then(
      ({ rejected }: { rejected?: string[] }) => this.#sent(mail, rejected),
      (error: unknown) => this.#notSent(mail, signal.reason ?? error),
    );
  }

  #sent(mail: OutgoingMail, rejected: string[] = []): Promise<void> {
    if (this.#pausedUntil !== undefined) this.#log.info({}, 'The mail server takes mail again');
    this.#pausedUntil = undefined;
    const note = rejected.length > 0 ? `The server refused ${rejected.join(', ')}` : null;
    if (note) this.#log.warn({ ...fieldsOf(mail), reason: note }, 'A mail reached only some of its addresses');
    else this.#log.debug(fieldsOf(mail), 'Sent a mail');
    return markSent(this.#db, mail, note);
  }

  #notSent(mail: OutgoingMail, error: unknown): Promise<void> {
    const reason = messageOf(error);
    switch (classifyFailure(error)) {
      case 'deferred':
        return this.#defer(mail, error);
      case 'refused':
        this.#log.warn({ ...fieldsOf(mail), reason }, 'The mail server refused a mail');
        return markFailed(this.#db, mail, reason);
      case 'outage':
        if (this.#pausedUntil === undefined) this.#log.warn({ reason }, 'Mail cannot be sent, and stays queued');
        this.#pausedUntil = performance.now() + OUTAGE_PAUSE_MS;
        return postpone(this.#db, mail, reason);
    }
  }

  #defer(mail: OutgoingMail, error: unknown): Promise<void> {
    const reason = messageOf(error);
    this.#log[mail.tries === 1 ? 'warn' : 'debug']({ ...fieldsOf(mail), reason }, 'A mail will be tried again');
    return postpone(this.#db, mail, reason);
  }
}

function fieldsOf({ nid, recipient }: OutgoingMail): object {
  return { nid, recipient: recipient.name };
}
