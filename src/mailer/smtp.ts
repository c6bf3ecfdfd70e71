import { createTransport, type Transporter } from 'nodemailer';
import addressparser from 'nodemailer/lib/addressparser';
import { SetupError } from '../errors.js';
import type { Settings } from '../settings.js';

export const CONNECTIONS = 4;

const DEFAULT_SENDER = 'Routeslip <routeslip@localhost>';

export interface Sender {
  name: string;
  address: string;
}

export function senderOf(settings: Settings): Sender {
  const text = settings.ROUTESLIP_MAIL_FROM || DEFAULT_SENDER;
  const [sender, ...others] = addressparser(text, { flatten: true });
  if (sender && /^[^\s@]+@[^\s@]+$/.test(sender.address) && others.length === 0) return sender;
  throw new SetupError(
    'WF_MAIL_SETTINGS',
    `ROUTESLIP_MAIL_FROM must be one address, such as "Approvals <approvals@example.com>", not "${text}".`,
  );
}

/** Options in the URL's query, such as `?requireTLS=true` or `?socketTimeout=5000`, win over those here. */
export function openSmtp(url: string, timeoutMs = 30_000): Transporter {
  if (!/^smtps?:\/\/[^/?#]+\/?(\?\w+[.=].*)?$/i.test(url) || !URL.canParse(url)) {
    throw new SetupError(
      'WF_MAIL_SETTINGS',
      'SMTP_URL must look like smtp://user:password@host:587 or smtps://host. Percent-encode any of / ? # in the password.',
    );
  }
  return createTransport({
    url,
    pool: true,
    maxConnections: CONNECTIONS,
    // The outbox does the retrying.
    maxRequeues: 0,
    dnsTimeout: timeoutMs,
    connectionTimeout: timeoutMs,
    greetingTimeout: timeoutMs,
    socketTimeout: timeoutMs,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
}

/** `refused`: this mail, for good. `deferred`: this mail, for now. `outage`: any other would have failed as well. */
export type Failure = 'refused' | 'deferred' | 'outage';

const SERVICE_CLOSING = 421;
const AUTHENTICATION_REQUIRED = 530;

export function classifyFailure(error: unknown): Failure {
  const { code, command, responseCode = 0 } = error as { code?: string; command?: string; responseCode?: number };
  const isAboutMail = code === 'EMESSAGE' || (code === 'EENVELOPE' && command !== 'MAIL FROM');
  if (!isAboutMail || responseCode === SERVICE_CLOSING || responseCode === AUTHENTICATION_REQUIRED) return 'outage';
  return responseCode >= 400 && responseCode < 500 ? 'deferred' : 'refused';
}
