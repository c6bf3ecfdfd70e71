import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LONGEST_MAILTO } from '../../src/mailer/compose/ready-reply.js';
import { byReply } from '../../src/mailer/compose/response.js';
import { tokenSourceOf } from '../../src/mailer/oauth.js';
import { findTickets, nidLine } from '../../src/mailer/reply-format.js';
import { startTokenServer } from './token-server.js';

const ticket = { nid: 123456789, key: 'f'.repeat(32), node: 'WFMAIL' };

test('N37: whatever the form and its script, each answer has a button that fits a mailto link', () => {
  const words = fc.string({ unit: fc.constantFrom(...'承認😀é "\':&%\n'), minLength: 1, maxLength: 80, size: 'max' });
  const field = fc.record({ name: fc.constant('NOTE'), type: fc.constant('text'), displayName: words, shown: words });
  const property = fc.property(words, words, fc.array(field, { maxLength: 30 }), (displayName, meaning, fields) => {
    const choices = ['YES', 'NO'].map((code) => ({ code, meaning: code + meaning }));
    const form = [{ name: 'RESULT', type: 'lookup', displayName, choices }, ...fields];
    const offer = { address: 'replies@example.org', subject: meaning.repeat(20), ticket, method: 'templated' };
    const links = [...byReply(form, offer).html.matchAll(/href="([^"]+)"/g)].map(([, href]) =>
      href.replace('&amp;', '&'),
    );
    expect(links).toHaveLength(2);
    for (const [index, href] of links.entries()) {
      expect(href.length).toBeLessThanOrEqual(LONGEST_MAILTO);
      const body = new URL(href).searchParams.get('body');
      expect(body).toContain(`: "${choices[index].code}`);
      expect(findTickets(body)).toEqual([ticket]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('N33: a NID line is found though it was broken across quoted lines', () => {
  const line = nidLine(ticket);
  expect(findTickets(`> ${line.slice(0, 20)}\r\n> ${line.slice(20)}\nNID[1/@X]`)).toEqual([ticket]);
});

test('a token is shared, kept until it is nearly over, and renewed with the newest refresh token', async () => {
  const { requests, settings } = await startTokenServer();
  const tokens = tokenSourceOf({ ...settings, SMTP_OAUTH_REFRESH_TOKEN: 'first', SMTP_OAUTH_SCOPE: 'send' }, 'SMTP');
  expect([...(await Promise.all([tokens.token(), tokens.token()])), await tokens.token()]).toEqual(
    Array(3).fill('access-1'),
  );
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_500_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect([await tokens.token(), await tokens.token({ renew: true })]).toEqual(['access-2', 'access-3']);
  expect(requests.map(({ refresh_token }) => refresh_token)).toEqual(['first', 'refresh-1', 'refresh-2']);
  expect(requests[0]).toMatchObject({ grant_type: 'refresh_token', scope: 'send' });
});

test('wrong OAuth2 settings are named', async () => {
  const { settings } = await startTokenServer();
  const source = (changes) => tokenSourceOf({ ...settings, ...changes }, 'IMAP');
  await expect(source({ IMAP_OAUTH_CLIENT_SECRET: 'wrong' }).token()).rejects.toThrow('status 401, invalid_client');
  expect(() => source({ ROUTESLIP_OAUTH_CLIENT_ID: '' })).toThrow('needs ROUTESLIP_OAUTH_TOKEN_URL');
  expect(() => source({ ROUTESLIP_OAUTH_TOKEN_URL: 'login' })).toThrow('must begin with https://');
  expect(tokenSourceOf({}, 'SMTP')).toBeUndefined();
});
