import { describe, expect, test } from 'vitest';
import { loadLines } from '../../src/cli/load-report.js';
import { download } from '../../src/definitions/download.js';
import { load, loadBuiltIns } from '../../src/definitions/load.js';
import { useRolledBack } from './database.js';
import { edited, LEAVE, LOANS, read, through } from './support.js';

const db = await useRolledBack();

const sourceOf = (text, index) => ({ name: `${index}.${text.includes('BEGIN ') ? 'wft' : 'yaml'}`, text });
const loadAll = (texts, options = {}) => load(db, { sources: [texts].flat().map(sourceOf), ...options });
const textOf = async (itemType, options = {}) => (await download(db, { itemType, ...options })).text;
const changed = ({ changes }) => changes.map(({ change, name }) => `${change} ${name}`);
const skips = ({ skipped }) =>
  skipped.filter(({ reason }) => reason !== 'builtIn').map(({ reason, name }) => `${reason} ${name}`);

describe('O21-O24 modes', () => {
  const file = (accessLevel, name, rest = '') =>
    `itemType: T\naccessLevel: ${accessLevel}\nactivities:\n  A: { function: ${name}, protectLevel: 100, customLevel: 50 }\n${rest}`;

  test.each([
    ['upgrade', 49, 'customized'],
    ['upgrade', 50, undefined],
    ['upgrade', 100, undefined],
    ['upgrade', 101, 'protected'],
    ['upload', 49, undefined],
    ['upload', 101, 'protected'],
    ['force', 101, undefined],
    [undefined, 49, 'customized'],
  ])('%s at level %i: %s', async (mode, level, reason) => {
    await loadAll(file(100, 'old'));
    const report = await loadAll(file(level, 'new', '  B: { function: added }'), { mode });
    expect(changed(report)).toEqual([...(reason ? [] : ['versioned A']), 'created B']);
    expect(skips(report)).toEqual(reason ? [`${reason} A`] : []);
    expect(await textOf('T')).toContain(reason ? 'function: old' : 'function: new');
  });

  test('what is protected is not removed, and what is the same is no news', async () => {
    await loadAll(file(100, 'f'));
    expect(await loadAll(file(200, 'f'))).toEqual({ changes: [], skipped: [], warnings: [] });
    expect(await loadAll('itemType: T\naccessLevel: 200')).toMatchObject({ changes: [], skipped: [{ name: 'A' }] });
  });

  test('every kind of part is tested by itself', async () => {
    await loadAll(LOANS);
    const report = await loadAll(
      edited(LOANS, 'ACCESS_LEVEL = "100"', 'ACCESS_LEVEL = "200"', /NAME = "(?=Lib|Tit|Loans|Ask|Lend)/g, '$&New '),
    );
    expect(report.changes).toEqual([]);
    expect(report.skipped.filter(({ reason }) => reason === 'protected').map(({ kind }) => kind)).toEqual([
      'itemType',
      'attribute',
      'lookup',
      'message',
      'activity',
      'process',
    ]);
  });

  test('a wrong mode is refused', async () => {
    await expect(loadAll(LEAVE, { mode: 'merge' })).rejects.toThrow('Choose from: upgrade, upload, force.');
  });
});

test('a dry run shows the edits, and stores nothing', async () => {
  await loadAll(LEAVE);
  const next = edited(LEAVE, '2d', '3d', 'Approve &DAYS', 'Grant &DAYS', 'type: role', 'type: role, default: SYSADMIN');
  expect(loadLines(await loadAll(next, { dryRun: true }), true).join('\n')).toBe(
    `changed    attribute  LEAVE/MANAGER
    default
    + SYSADMIN
changed    message    LEAVE/ASK
    subject
    - Approve &DAYS days of leave?
    + Grant &DAYS days of leave?
versioned  process    LEAVE/MAIN     version 2
    nodes.ASK.timeout
    - 2d
    + 3d
2 changed, 1 versioned. This was a dry run, and nothing was stored.`,
  );
  expect((await loadAll(LEAVE)).changes).toEqual([]);
});

describe('files that copy in other item types', () => {
  const SECOND = edited(LOANS, /LOANS/g, 'HIRE', /SHELVE/g, 'RETURN');
  const standard = async () =>
    await db.rows("select name, definition from routeslip.activity where item_type = 'WFSTD' order by id");

  test('never replace WFSTD, and their extras add up and outlast a migration', async () => {
    const before = await standard();
    const { skipped } = await loadAll(edited(LOANS, 'WF_STANDARD.NOOP', 'THEIR.START'), { mode: 'force' });
    expect(skipped.map(({ name, reason }) => `${reason} ${name}`)).toEqual(['builtIn WFSTD', 'builtIn START']);
    await loadAll(SECOND);
    expect((await loadBuiltIns(db)).changes).toEqual([]);
    expect(await standard()).toEqual([
      ...before,
      ...['SHELVE', 'RETURN'].map((name) => expect.objectContaining({ name })),
    ]);
  });

  test('load together, and each comes back as it was', async () => {
    await loadAll([LOANS, SECOND]);
    expect([await textOf('LOANS', { format: 'wft' }), await textOf('HIRE', { format: 'wft' })]).toEqual([
      LOANS,
      SECOND,
    ]);
  });

  test('remove nothing, and leave alone what is set for later', async () => {
    const effectiveDate = new Date(Date.now() + 86_400_000);
    await loadAll(LOANS);
    await loadAll(edited(LOANS, '"90"', '"30"'), { effectiveDate });
    const part = edited(
      LOANS,
      /BEGIN LOOKUP_TYPE.*(?=BEGIN ACTIVITY "LOANS" "RESERVE")/s,
      '',
      'PKG.RESERVE',
      'PKG.HOLD',
    );
    expect(changed(await loadAll(part))).toEqual(['versioned RESERVE']);
    expect(await textOf('LOANS', { format: 'wft' })).toBe(edited(LOANS, 'PKG.RESERVE', 'PKG.HOLD'));
    expect(await textOf('LOANS', { effectiveDate })).toContain('timeout: 30m');
  });

  test('cannot break the part that they leave out', async () => {
    await loadAll(LOANS);
    const part = edited(LOANS, /BEGIN LOOKUP_TYPE.*/s, '');
    const recursive = `${through(part, 'wft', 'yaml').split('\nfile:')[0]}\nprocesses: { RESERVE: { nodes: { N: { start: true, process: LEND } } } }`;
    await expect(loadAll(recursive)).rejects.toThrow('contains itself');
  });

  test("E8 use a lookup's owner's codes, unless forced", async () => {
    const copy = edited(SECOND, /HIRE_ANSWER/g, 'LOANS_ANSWER', 'CODE "KEEP"', 'CODE "SELL"');
    const owner = async () =>
      (await db.rows("select item_type from routeslip.lookup where name = 'LOANS_ANSWER'"))[0].item_type;
    await loadAll(LOANS);
    const report = await loadAll(copy);
    expect([skips(report), await owner()]).toEqual([['owned LOANS_ANSWER'], 'LOANS']);
    expect(report.warnings).toMatchObject([{ message: expect.stringContaining('no code SELL') }]);
    expect(await textOf('HIRE', { format: 'wft' })).toBe(copy);
    await loadAll(copy, { mode: 'force' });
    expect(await owner()).toBe('HIRE');
  });

  test('give up a stray lookup of WFSTD to its real owner', async () => {
    await loadAll(
      edited(SECOND, /HIRE_ANSWER/g, 'LOANS_ANSWER', '  ITEM_TYPE = "HIRE"\n\n', '  ITEM_TYPE = "WFSTD"\n\n'),
    );
    expect(skips(await loadAll(LOANS))).toEqual([]);
    expect(await db.rows("select item_type from routeslip.lookup where name = 'LOANS_ANSWER'")).toEqual([
      { item_type: 'LOANS' },
    ]);
  });
});

describe('download', () => {
  test('gives YAML that loads as what is stored', async () => {
    await loadAll([LEAVE, LOANS]);
    expect(await read(await textOf('leave'))).toEqual(await read(LEAVE));
    for (const itemType of ['LEAVE', 'LOANS']) expect((await loadAll(await textOf(itemType))).changes).toEqual([]);
    expect(await textOf('LOANS', { format: 'wft' })).toBe(LOANS);
    expect(await textOf('LOANS', { related: true })).toBe(through(LOANS, 'wft', 'yaml'));
  });

  test('gives the .wft back when its YAML was what was loaded', async () => {
    await loadAll(through(LOANS, 'wft', 'yaml').split('---\n'));
    expect(await textOf('LOANS', { format: 'wft' })).toBe(LOANS);
  });

  test('to a .wft copies in what is used of others, and warns', async () => {
    await loadAll([
      'itemType: TOOLS\nactivities: { FIND: { function: f, retry: 2 }, IDLE: { function: g } }',
      edited(LEAVE, 'function: leave.findManager', 'activity: TOOLS/FIND'),
    ]);
    const { text, warnings } = await download(db, { itemType: 'LEAVE', format: 'wft', accessLevel: 20 });
    expect(text).toContain('ACCESS_LEVEL = "20"');
    expect(text.match(/(?<=^BEGIN ACTIVITY ).*/gm)).toEqual([
      '"LEAVE" "ASK"',
      '"LEAVE" "MAIN"',
      '"TOOLS" "FIND"',
      '"WFSTD" "END"',
    ]);
    expect(warnings).toMatchObject([{ file: 'TOOLS', message: expect.stringContaining('retry of FIND') }]);
  });

  test.each([
    [{ itemType: 'NONE' }, 'There is no item type "NONE"'],
    [{ itemType: 'WFSTD', language: 'FRENCH' }, 'WFSTD has no text in FRENCH. Choose from: AMERICAN.'],
    [{ itemType: 'WFSTD', format: 'xml' }, 'There is no format "xml"'],
    [undefined, 'takes an itemType'],
  ])('refuses %j', async (request, words) => {
    await expect(download(db, request)).rejects.toThrow(words);
  });
});

describe('a file in another language', () => {
  const JAPANESE = edited(
    LOANS,
    'AMERICAN',
    'JAPANESE',
    /SUBJECT = .*/,
    'SUBJECT = "&TITLEを貸しますか"',
    / {2}BODY = .*?\\n"\n/s,
    '',
    /"Title"/g,
    '"書名"',
    'Lend it',
    '貸す',
  );
  const messageIn = async (language) =>
    (await db.rows("select routeslip.message_in('LOANS', 'ASK', $1) as m", [language]))[0].m;

  test('is a translation, which one query gives', async () => {
    await loadAll(LOANS);
    const { changes } = await loadAll(JAPANESE);
    expect(new Set(changes.map(({ change, language }) => `${change} ${language}`))).toEqual(
      new Set(['translated JAPANESE']),
    );
    expect((await loadAll(JAPANESE)).changes).toEqual([]);
    const { definition, lookups } = await messageIn('japanese');
    expect([definition.subject, definition.body]).toEqual(['&TITLEを貸しますか', undefined]);
    expect(definition.attributes[1]).toMatchObject({ displayName: '書名', value: { attribute: 'TITLE' } });
    expect(lookups[0].codes.map(({ meaning }) => meaning)).toEqual(['貸す', 'Keep it here']);
    for (const language of ['AMERICAN', 'FRENCH', null])
      expect((await messageIn(language)).definition.subject).toBe('Lend "&TITLE"?');
  });

  test('downloads again, whichever came first', async () => {
    await loadAll(JAPANESE);
    expect(await textOf('LOANS', { format: 'wft' })).toBe(JAPANESE);
    await loadAll(LOANS);
    expect(await textOf('LOANS', { format: 'wft' })).toBe(LOANS);
    expect(await textOf('LOANS', { format: 'wft', language: 'Japanese' })).toBe(JAPANESE);
  });

  test('changes no process, and obeys the levels once it is stored', async () => {
    const report = await loadAll([edited(JAPANESE, '"90"', '"5"'), LOANS]);
    expect(skips(report)).toEqual(['translation LEND']);
    expect(await textOf('LOANS')).toContain('timeout: 90m');
    const later = edited(JAPANESE, '貸す', '貸します', 'ACCESS_LEVEL = "100"', 'ACCESS_LEVEL = "200"');
    expect(skips(await loadAll(later))).toEqual(['protected LOANS_ANSWER']);
    expect(changed(await loadAll(later, { mode: 'force' }))).toEqual(['translated LOANS_ANSWER']);
  });
});
