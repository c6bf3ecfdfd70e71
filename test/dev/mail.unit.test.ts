import { once } from 'node:events';
import { get } from 'node:http';
import { createTransport } from 'nodemailer';
import { expect, onTestFinished, test } from 'vitest';
import { startMailCatcher } from '../../src/dev/mail-catcher.js';
import { startMailPage } from '../../src/dev/mail-page.js';
import { Mailbox } from '../../src/dev/mailbox.js';
import { scratchFolder } from './scratch.js';

async function mailServers() {
  const mailbox = new Mailbox(scratchFolder());
  const catcher = await startMailCatcher(mailbox);
  const page = await startMailPage({ mailbox, ports: [0], temporalUiUrl: () => 'http://127.0.0.1:8233' });
  onTestFinished(async () => void (await Promise.all([catcher.stop(), page.stop()])));
  return { smtp: createTransport(catcher.url), url: page.url };
}

test('caught mail is listed, and shown as text', async () => {
  const { smtp, url } = await mailServers();
  const markup = '<script>alert("é")</script>';
  await smtp.sendMail({ from: 'a@example.com', to: '"<i>" <b@example.com>', subject: markup, text: `Body ${markup}` });

  const list = await (await fetch(url)).text();
  const message = await (await fetch(`${url}${list.match(/\/mail\/[\w-]+/)}`)).text();
  expect(list).toContain('href="http://127.0.0.1:8233"');
  expect(message).toContain('Body &lt;script&gt;alert(&quot;é&quot;)');
  for (const html of [list, message]) {
    expect(html).toContain('b@example.com');
    expect(html).not.toMatch(/<script|<i>/);
  }
});

test('the page refuses another host name, and any path but a message', async () => {
  const { url } = await mailServers();
  const [response] = await once(get(url, { headers: { host: 'localhost.example.com' } }), 'response');
  expect(response.resume().statusCode).toBe(403);
  expect((await fetch(`${url}/mail/..%2Fstack.json`)).status).toBe(404);
});
