import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

/**
 * A real SMTP server for one test. `onAddress` and `onMail` may throw a refusal, or never resolve.
 * `offered` is all that was sent to it, and `accepted` what it took.
 */
export async function startPostOffice({
  port = 0,
  onAuth = undefined,
  onAddress = (_address) => {},
  onMail = (_mail) => {},
} = {}) {
  const offered = [];
  const accepted = [];
  const answer = (callback, work) => work().then(() => callback(), callback);
  const server = new SMTPServer({
    disabledCommands: onAuth ? ['STARTTLS'] : ['STARTTLS', 'AUTH'],
    authMethods: ['XOAUTH2'],
    allowInsecureAuth: true,
    onAuth,
    disableReverseLookup: true,
    closeTimeout: 1,
    onRcptTo: ({ address }, _session, callback) => answer(callback, async () => onAddress(address)),
    onData: (stream, { envelope }, callback) =>
      answer(callback, async () => {
        const deliveredTo = envelope.rcptTo.map(({ address }) => address);
        const mail = {
          ...(await simpleParser(stream, { skipHtmlToText: true })),
          deliveredTo,
          returnPath: envelope.mailFrom.address,
        };
        offered.push(mail);
        await onMail(mail);
        accepted.push(mail);
      }),
  });
  server.on('error', () => undefined);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => new Promise((closed) => server.close(closed));
  onTestFinished(close);
  const address = server.server.address();
  return { url: `smtp://127.0.0.1:${address.port}`, port: address.port, offered, accepted, close };
}

export function refusal(responseCode, message) {
  return Object.assign(new Error(message), { responseCode });
}
