import type { InboundMessage } from './message.js';

/** A message that no person wrote. */
export interface Automatic {
  kind: 'bounce' | 'away' | 'automatic';
  /** What gave it away or, of a bounce, what the other server said. */
  reason: string;
}

type Sign = [header: string, value: RegExp];

const AWAY: Sign[] = [
  ['auto-submitted', /^auto-replied/i],
  ['x-autoreply', /^(?!no\b)/i],
  ['x-autorespond', /^/],
  ['x-autoresponder', /^/],
  ['precedence', /^auto[_-]reply/i],
  ['x-precedence', /^auto[_-]reply/i],
];
const AWAY_SUBJECT =
  /^(auto(matic|mated)?[ -]?(reply|response)|auto|out of (the )?office( autoreply)?|automatische antwort|abwesenheitsnotiz|réponse automatique|respuesta automática|risposta automatica|resposta automática|automatisch antwoord|autosvar) ?:/i;
const MACHINE: Sign[] = [
  ['auto-submitted', /^(?!no\b)/i],
  ['precedence', /^(bulk|junk|list)/i],
  ['list-id', /^/],
  ['return-path', /^<\s*>$/],
  ['x-ms-exchange-generated-message-source', /^/],
];
const MAIL_SYSTEM = /^(mailer-daemon|postmaster)@|(^|<)mailer-daemon\b/i;

export function recognizeAutomatic(message: InboundMessage): Automatic | undefined {
  const report = recognizeReport(message);
  if (report) return report;
  const away = signOf(message, AWAY) ?? (AWAY_SUBJECT.test(message.subject) ? 'its subject' : undefined);
  if (away) return { kind: 'away', reason: `It is an out-of-office reply, by ${away}.` };
  const machine = signOf(message, MACHINE);
  return machine ? { kind: 'automatic', reason: `A program sent it, by ${machine}.` } : undefined;
}

function recognizeReport(message: InboundMessage): Automatic | undefined {
  const [type = ''] = message.header('content-type');
  const isReport = /^multipart\/report/i.test(type);
  if (isReport && !/delivery-status/i.test(type))
    return { kind: 'automatic', reason: 'It is a read receipt or the like.' };
  const [failed] = message.header('x-failed-recipients');
  if (!isReport && !failed && !MAIL_SYSTEM.test(message.from ?? message.header('from').join())) return undefined;

  const fields = message.enclosed.replace(/\n[ \t]+/g, ' ');
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}: *(?:[\\w-]+; *)?(.+)`, 'im').exec(fields)?.[1]?.trim();
  const action = field('Action');
  if (action && !/^Action: *failed/im.test(fields)) {
    return { kind: 'automatic', reason: `It is a delivery report that says "${action}".` };
  }
  const address = field('Final-Recipient') ?? failed;
  const cause = field('Diagnostic-Code') ?? field('Status') ?? message.subject;
  return { kind: 'bounce', reason: `The mail${address ? ` to ${address}` : ''} came back: ${cause}` };
}

function signOf(message: InboundMessage, signs: Sign[]): string | undefined {
  const found = signs.find(([name, value]) => message.header(name).some((text) => value.test(text)));
  return found && `its ${found[0]} header`;
}

/** Every such header counts, since a forger can add one that says "pass" but cannot remove the server's own. */
export function failsDmarc(message: InboundMessage): boolean {
  return message
    .header('authentication-results')
    .some((results) => /(^|;) *dmarc *= *(fail|reject|quarantine)/i.test(results.replace(/\([^()]*\)/g, '')));
}

export function isMarkedAsSpam(message: InboundMessage): boolean {
  return ['x-spam-flag', 'x-spam', 'x-spam-status'].some((name) => /^yes/i.test(message.header(name).join()));
}

/** The Message-IDs that it answers or reports on, the nearest first. */
export function repliesTo(message: InboundMessage, isReport: boolean): string[] {
  const idsIn = (texts: string[]): string[] => texts.join(' ').match(/<[^<>\s]{1,250}>/g) ?? [];
  const returned = isReport ? [message.enclosed, ...message.versions].join('\n') : '';
  return [
    ...idsIn(returned.match(/^Message-ID:\s{0,20}<.{1,250}/gim) ?? []),
    ...idsIn(message.header('in-reply-to')),
    ...idsIn(message.header('references')).reverse(),
  ].slice(0, 50);
}
