import { expect, test } from 'vitest';
import { dnKey } from '../../src/directory/ldap/entry.js';
import { readAnswer } from '../../src/directory/ldap/read.js';
import { ldapSettings } from '../../src/directory/ldap/settings.js';

const LDAP_URL = 'ldaps://ldap.example.com/ou=All%20staff,dc=example,dc=com';

test.each([
  [{ LDAP_URL: undefined }, 'LDAP_URL is not set'],
  [{ LDAP_URL: 'ldap://ldap.example.com' }, 'LDAP_URL must look'],
  [{ LDAP_URL: 'ldap://reader:secret@ldap.example.com/dc=com' }, 'LDAP_URL must look'],
  [{ LDAP_BIND_DN: 'cn=reader' }, 'go together'],
  [{ LDAP_PRESET: 'novell' }, 'openldap, active-directory'],
  [{ LDAP_ATTRIBUTES: 'emial=mail' }, 'not "emial=mail"'],
  [{ LDAP_ATTRIBUTES: 'id=' }, 'exactly one id'],
  [{ LDAP_START_TLS: 'flase', LDAP_URL: 'ldap://ldap.example.com/dc=com' }, 'true or false'],
  [{ LDAP_PAGE_SIZE: '0' }, 'from 1 to'],
])('the settings %j are refused', (settings, reason) => {
  expect(() => ldapSettings({ LDAP_URL, ...settings })).toThrow(reason);
  expect(() => ldapSettings({ LDAP_URL, ...settings })).not.toThrow('secret');
});

test('two spellings of one DN match, and two DNs do not', () => {
  expect(dnKey('CN=Head\\, Caf\\C3\\A9 , DC=com')).toBe(dnKey("cn=head\\2C café,dc=com#'01'B"));
  expect(dnKey('cn=a\\,ou=b,dc=com')).not.toBe(dnKey('cn=a,ou=b,dc=com'));
});

// What slapd cannot be made to do.

const entry = (id, values = {}) => ({
  id,
  dn: `cn=${id}`,
  values: new Map(Object.entries({ uid: [id], cn: [id], ...values })),
});
const users = ['a', 'b', 'c'].map((id) => entry(id));

function read(server, known = []) {
  return readAnswer({
    server,
    settings: ldapSettings({ LDAP_URL, LDAP_GROUP_BASE: 'ou=groups' }),
    known: { users: new Map(known.map((id) => [id, null])), groups: new Map() },
    full: true,
    report: () => undefined,
  });
}

test('a listing that stops short or repeats itself loses nobody', async () => {
  const answer = await read(
    async ({ base, ids }) =>
      base === 'ou=groups' ? [] : ids ? users.filter(({ id }) => ids.includes(id)) : [users[0], users[0]],
    ['a', 'b', 'c', 'left'],
  );
  expect([answer.entries.map(({ id }) => id), answer.gone]).toEqual([['a', 'b', 'c'], ['left']]);
});

test("a large group's members are read a range at a time, and must all come", async () => {
  const serving =
    (rest) =>
    async ({ base, attributes }) => {
      if (base !== 'ou=groups') return users;
      return [entry('g', attributes.includes('member;range=2-*') ? rest : { 'member;range=0-1': ['cn=a', 'cn=b'] })];
    };
  const { members } = await read(serving({ 'member;range=2-*': ['cn=c'] }));
  expect(members.map(({ user_id }) => user_id)).toEqual(['a', 'b', 'c']);
  await expect(read(serving({ 'member;range=2-*': [] }))).rejects.toThrow('broke off after 2');
});
