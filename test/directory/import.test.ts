import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { InvalidInputError } from '../../src/errors.js';
import { useDirectory } from './database.js';

const { db, directory } = await useDirectory();
const folder = await mkdtemp(join(tmpdir(), 'routeslip-csv-'));
afterAll(() => rm(folder, { recursive: true }));

const STAFF = `name,display_name,email,roles,notification_preference,manager
CLERK,"Clerk, Zürich",clerk@example.com,BUYERS,,chief
CHIEF,Chief,chief@example.com,buyers|SYSADMIN,QUERY,
`;

const IMPORTED = [
  ['BUYERS', 'BUYERS', null, 'MAILHTML', null, []],
  ['CHIEF', 'Chief', 'chief@example.com', 'QUERY', null, ['BUYERS', 'SYSADMIN']],
  ['CLERK', 'Clerk, Zürich', 'clerk@example.com', 'MAILHTML', 'CHIEF', ['BUYERS']],
];

async function stored() {
  const rows = await db.rows(`
    select name, display_name, email, notification_preference, manager,
      array(select role_name from routeslip.membership where user_name = name order by 1)
    from routeslip.role where name <> 'SYSADMIN' order by name`);
  return rows.map(Object.values);
}

async function importFile(content) {
  const file = join(folder, 'users.csv');
  await writeFile(file, content);
  return directory.importCsv({ file });
}

test('creates the users, and the roles that they name', async () => {
  expect(await directory.importCsv({ text: STAFF })).toEqual({
    users: 2,
    usersCreated: 2,
    usersUpdated: 0,
    rolesCreated: 1,
    membershipsAdded: 3,
    membershipsRemoved: 0,
    ignoredColumns: [],
  });
  expect(await stored()).toEqual(IMPORTED);
});

test('a repeat changes nothing, even at the same moment', async () => {
  const outcomes = await Promise.all([1, 2, 3].map(() => directory.importCsv({ text: STAFF })));
  const changes = outcomes.map(({ users: _, ignoredColumns: __, ...counts }) => Object.values(counts).some(Boolean));
  expect(changes.sort()).toEqual([false, false, true]);
  expect(await stored()).toEqual(IMPORTED);
});

test("a listed user's imported memberships follow the file, and no others do", async () => {
  await directory.importCsv({ text: STAFF });
  await directory.createAdHocRole({ roleName: 'JURY', roleUsers: ['CHIEF'] });
  const outcome = await directory.importCsv({ text: 'name,roles\nchief,AUDITORS|Sysadmin' });
  expect(outcome).toMatchObject({ membershipsAdded: 1, membershipsRemoved: 1 });
  expect(await directory.getUserRoles({ user: 'CHIEF' })).toEqual(['AUDITORS', 'CHIEF', 'JURY', 'SYSADMIN']);
  expect(await directory.getRoleUsers({ role: 'BUYERS' })).toEqual(['CLERK']);
});

test('a missing column keeps what is stored, and an empty cell clears it, except a preference', async () => {
  await directory.importCsv({ text: STAFF });
  await directory.importCsv({ text: 'name\nclerk\nchief' });
  expect(await stored()).toEqual(IMPORTED);

  await directory.importCsv({ text: `${STAFF.split('\n')[0]}\nCLERK,,,,,\nCHIEF,,,,,` });
  expect((await stored()).slice(1)).toEqual([
    ['CHIEF', 'CHIEF', null, 'QUERY', null, []],
    ['CLERK', 'CLERK', null, 'MAILHTML', null, []],
  ]);
});

test('reports every bad row with its line, and stores none of the good ones', async () => {
  const text = [
    'name,display_name,email,roles,notification_preference,manager',
    'GOOD,Good,good@example.com,NEW_ROLE,,',
    ',Nameless,,,,',
    'A,"Two\r\nlines",not-an-address,,PIGEON,',
    '',
    'good,Again,,,,',
    'B,Smith, John,b@example.com,,,A',
    'C,,,,,A',
    'D,,,"X,Y",,GHOST',
    'E,,,GOOD,,e',
    'SYSADMIN,,,,,A',
    'Exported by HR',
    'F,"never closed,,,,',
  ].join('\r\n');
  const error = await directory.importCsv({ text }).catch((e) => e);
  expect(error).toBeInstanceOf(InvalidInputError);
  expect(error.code).toBe('WF_INVALID_CSV');
  expect(error.message.split('\n').slice(1)).toEqual(
    [
      /^CSV:3: The name is missing/,
      /^CSV:4: The display name .* line break/,
      /^CSV:4: "not-an-address" is not a mail address/,
      /^CSV:4: "PIGEON" is not a notification preference. Choose from: MAILTEXT/,
      /^CSV:7: "good" is listed already, on line 2/,
      /^CSV:8: This row has 7 cells/,
      /^CSV:10: "X,Y" looks like several roles/,
      /^CSV:10: The manager "GHOST"/,
      /^CSV:11: "GOOD" is a user/,
      /^CSV:11: "E" cannot be their own manager/,
      /^CSV:12: "SYSADMIN" is a role/,
      /^CSV:13: This row has no ","/,
      /^CSV:14: A quotation mark is not closed/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(await stored()).toEqual([]);
});

describe('files as people save them', () => {
  const delimited = (delimiter) => STAFF.replace(/,(?! )/g, delimiter);
  test.each([
    ['a byte-order mark and CRLF', `\ufeff${STAFF.replaceAll('\n', '\r\n')}`],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${delimited('\t')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(STAFF, 'latin1')],
    ['semicolons, with a hint for Excel', `sep=;\n${delimited(';')}`],
    ['a title, blank rows and spaces', `Staff list\n,,\n\n${delimited(' , ').replace('\nCHIEF', '\n,,,,,\nCHIEF')}`],
    ['headings as people write them', STAFF.replace('name,display_name,email', 'User Name,Display Name,E-mail')],
    ['empty cells left off the end', STAFF.replace('QUERY,', 'query')],
    ['two files joined', STAFF.replace('\nCHIEF', `\n${STAFF.split('\n')[0]}\nCHIEF`)],
    ['decomposed accents and pasted spaces', STAFF.normalize('NFD').replace('CLERK', '\u200bCLERK\u00a0')],
  ])('%s', async (_, content) => {
    await importFile(content);
    expect(await stored()).toEqual(IMPORTED);
  });

  test('a code page can be named, and a doubtful guess is told', async () => {
    const file = join(folder, 'central.csv');
    await writeFile(file, Buffer.from('name,display_name\nKOVAC,Kovaè', 'latin1'));
    expect((await directory.importCsv({ file })).warning).toMatch(/central.csv:2: .*Windows-1252.*Kovaè/);
    expect((await directory.importCsv({ file, encoding: 'windows-1250' })).warning).toBeUndefined();
    expect(await directory.getRoleInfo({ role: 'KOVAC' })).toMatchObject({ displayName: 'Kovač' });
  });

  test('other columns are ignored, and reported', async () => {
    const outcome = await importFile('Office,name\nLeeds,CLERK');
    expect(outcome).toMatchObject({ usersCreated: 1, ignoredColumns: ['Office'] });
  });

  test.each([
    ['a misspelt heading', 'name,emial\nA,a@example.com', /users.csv:1: .*Did you mean "email"/],
    ['a heading given twice', 'name,email,mail\nA,,', /two "email" columns/],
    ['no header', 'CLERK,Clerk,clerk@example.com,', /users.csv:1: There is no header/],
    ['an empty file', '', /There is no header/],
    ['an unknown code page', Buffer.from('name\nWa³êsa', 'latin1'), /line 2. Save it as UTF-8, or name its encoding/],
  ])('%s is refused', async (_, content, message) => {
    await expect(importFile(content)).rejects.toThrow(message);
  });

  test('a missing file is named', async () => {
    await expect(directory.importCsv({ file: join(folder, 'none.csv') })).rejects.toThrow(/none.csv cannot be read/);
  });
});

test('a file of more users than go in one statement arrives whole', async () => {
  const rows = Array.from({ length: 10_500 }, (_, n) => `U${n},R${n % 7},${n < 10_499 ? `U${n + 1}` : ''}`);
  const outcome = await directory.importCsv({ text: `name,roles,manager\n${rows.join('\n')}` });
  expect(outcome).toMatchObject({ usersCreated: 10_500, rolesCreated: 7, membershipsAdded: 10_500 });
  expect(await directory.getRoleInfo({ role: 'U9999' })).toMatchObject({ manager: 'U10000' });
});
