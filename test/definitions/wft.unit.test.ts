import { describe, expect, test } from 'vitest';
import { formatProblem } from '../../src/definitions/api.js';
import { check } from '../../src/definitions/check.js';
import { block, FILE } from '../../src/definitions/wft/block.js';
import { parseWft } from '../../src/definitions/wft/parse.js';
import { printWft } from '../../src/definitions/wft/print.js';
import { edited, LOANS, problemsOf, read, through } from './support.js';

const loans = (...pairs) => edited(LOANS, ...pairs);
const nodesOf = ({ activities }) => Object.fromEntries(activities.at(-1).nodes.map((node) => [node.label, node]));
const lineOf = (text, words) => text.slice(0, text.indexOf(words)).split('\n').length;

describe('strings', () => {
  const printed = (value) => printWft({ file: block(FILE, [], { BODY: value }), comments: '' }).trimEnd();

  test.each([
    ['a quote', String.raw`"a \"b\""`, 'a "b"'],
    ['a newline and a backslash', String.raw`"a\nb\\n"`, 'a\nb\\n'],
    ['an escape that is none', String.raw`"C:\temp"`, 'C:\\temp'],
    ['a break inside a word', '"wo\\\r\nrd"', 'word'],
    ['a break before spaces and a #', '"a\\\n  # b"', 'a  # b'],
    ['a break with blanks after it', '"a\\ \t\nb"', 'ab'],
    ['a control character', '"\x01\r"', '\x01\r'],
  ])('%s', (_, written, value) => {
    expect(parseWft(`BODY = ${written}\n`).file.members.get('BODY')).toBe(value);
  });

  test.each([
    ['never before the closing quote', 'x'.repeat(70), `BODY = "${'x'.repeat(70)}"`],
    ['after column 78', 'x'.repeat(71), `BODY = "${'x'.repeat(70)}\\\nx"`],
    ['before an escape that would not fit', `${'x'.repeat(69)}"`, `BODY = "${'x'.repeat(69)}\\\n\\""`],
    ['after each newline but the last', 'a\nb\n', 'BODY = "a\\n\\\nb\\n"'],
    ['at two columns for a wide character', '本'.repeat(36), `BODY = "${'本'.repeat(35)}\\\n本"`],
  ])('a line wraps %s', (_, value, expected) => {
    expect(printed(value)).toBe(expected);
  });
});

describe('reading', () => {
  test('gives the model that the engine runs', async () => {
    expect(await problemsOf(LOANS, 'loans.wft')).toEqual([]);
    const itemType = await read(LOANS, 'loans.wft');
    expect(itemType.attributes).toMatchObject([
      { name: 'TITLE', type: 'text', maxLength: 200, protectLevel: 100 },
      { name: 'CURATOR', type: 'role', default: 'MANAGER' },
      { name: 'DEPOSIT', type: 'number', default: '12.50' },
    ]);
    expect(itemType.messages[0].attributes[0]).toMatchObject({
      type: 'lookup',
      lookup: 'LOANS_ANSWER',
      source: 'respond',
    });
    expect(itemType.activities[1]).toMatchObject({ function: 'LOANS_PKG.RESERVE', cost: 0.1, result: undefined });
    expect(nodesOf(itemType).ASK).toMatchObject({
      performer: { attribute: 'CURATOR' },
      timeout: { ms: 90 * 60_000 },
      position: [160, 0],
      values: [],
      transitions: [{ result: 'LEND', to: 'RESERVE' }, { to: 'END', via: [[240, 96]] }, { result: '#TIMEOUT' }],
    });
  });

  test('E7 a blank value overrides a default', async () => {
    const { RESERVE } = nodesOf(await read(loans('      VALUE = "A1"\n', ''), 't.wft'));
    expect(RESERVE.values).toEqual([{ name: 'SHELF', value: { constant: '' } }]);
  });

  test('E50 the constants of a receiving node name attributes', async () => {
    const text = loans(
      'TYPE = "FUNCTION"\n  FUNCTION = "LOANS_PKG.RESERVE"',
      'TYPE = "EVENT"\n  EVENT_TYPE = "RECEIVE"',
      /VALUE "SHELF"(.*?)"A1"/s,
      'VALUE "#EVENTKEY"$1"TITLE"',
    );
    expect(nodesOf(await read(text, 't.wft')).RESERVE.values).toEqual([
      { name: '#EVENTKEY', value: { attribute: 'TITLE' } },
    ]);
  });

  test("check gives our WFSTD with the file's extras", async () => {
    const { itemTypes } = await check({ sources: [{ name: 't.wft', text: LOANS }] });
    const standard = Object.fromEntries(itemTypes[1].activities.map((activity) => [activity.name, activity]));
    expect([standard.SHELVE.icon, standard.START.description]).toEqual([
      'BOOK.ICO',
      expect.stringContaining('start mark'),
    ]);
  });

  test.each([
    ['CRLF', LOANS.replaceAll('\n', '\r\n')],
    ['CR CR LF', LOANS.replaceAll('\n', '\r\r\n')],
    ['CR alone', LOANS.replaceAll('\n', '\r')],
    ['tabs', LOANS.replace(/^ +(?=[A-Z])/gm, '\t').replaceAll(' = ', '\t=\t')],
    ['trailing blanks', LOANS.replaceAll('\n', ' \t\n')],
    ['no last line end', LOANS.trimEnd()],
    ['a break inside a key', loans('"LEND" "RESERVE"', '"LEND" "RES\\\nERVE"')],
  ])('a file with %s is the same file', (_, text) => {
    expect(through(text, 'WFT', 'wft')).toBe(LOANS);
  });
});

describe('oddities are warnings, in the .wft and in its YAML, and survive', () => {
  const inProcess = (fields) => [
    '  RUNNABLE = "Y"\n\n  BEGIN PROCESS',
    `${fields}\n  RUNNABLE = "Y"\n\n  BEGIN PROCESS`,
  ];
  const onReserve = '"320,0"\n    VALUE_TYPE = "CONSTANT"';

  test.each([
    ['holds a space or a sign', [/"DEPOSIT"/g, '"DEPOSIT (EUR)"', '&DEPOSIT.', 'lowest of.']],
    ['has a comma in its name', ['PKG.RESERVE', 'PKG,RESERVE']],
    ['has the field EXPAND_ROLE', inProcess('  EXPAND_ROLE = "Y"')],
    ['has no attribute NOBODY', [onReserve, '"320,0"\n    VALUE_TYPE = "ITEMATTR"\n    PERFORM_ROLE = "NOBODY"']],
    ['SELL is not a code of LOANS_ANSWER', ['"KEEP" "END"', '"SELL" "END"']],
    ['is a dead end', [/\n {4}BEGIN ACTIVITY_TRANSITION "\*" "END"\n.*\n.*\n/, '']],
    ['a timeout transition and no timeout', ['VALUE = "90"', 'VALUE = "0"']],
    ['its DEFAULT_RESULT has no effect', ['    ICON_GEOMETRY = "160,0"', '    DEFAULT_RESULT = "*"\n$&']],
    ['declares no result', ['START_END = "END"', '$&\n    DEFAULT_RESULT = "LEND"']],
    ['has no result type', ['RESULT_TYPE = "LOANS_ANSWER"', 'RESULT_TYPE = "*"']],
    ['"MAYBE" is not a code', [/FORMAT = "LOANS_ANSWER"\n.*/, '$&\n    DEFAULT = "MAYBE"']],
    [
      'no error process DESK/MEND',
      ['ERROR_ITEM_TYPE = "WFERROR"', 'ERROR_PROCESS = "MEND"\n  ERROR_ITEM_TYPE = "DESK"'],
    ],
    ['names no function', ['  FUNCTION = "LOANS_PKG.RESERVE"\n', '']],
    ['has messages and no activities', [/BEGIN ACTIVITY "LOANS".*(?=BEGIN ACTIVITY "WFSTD" "START")/s, '']],
    [
      'is taken to be Head of the library',
      [
        '"ITEMATTR"\n    PERFORM_ROLE = "CURATOR"',
        '"CONSTANT"\n    PERFORM_ROLE = "~WF_TMP-1"',
        'ROLE "MANAGER"',
        'ROLE "~WF_TMP-1"',
      ],
    ],
  ])('%s', async (words, edits) => {
    const text = loans(...edits);
    const yaml = through(text, 'wft', 'yaml');
    for (const problems of [await problemsOf(text, 't.wft'), await problemsOf(yaml)]) {
      expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
      expect(problems.map(formatProblem)).toContainEqual(expect.stringContaining(words));
    }
    expect(through(yaml, 'yaml', 'wft')).toBe(text);
  });

  test('without `imported`, the YAML is held to our own rules', async () => {
    const yaml = through(loans('"KEEP" "END"', '"SELL" "END"'), 'wft', 'yaml');
    expect(await problemsOf(edited(yaml, 'imported: true\n', ''))).toMatchObject([{ severity: 'error' }]);
  });
});

describe('errors name their line', () => {
  test.each([
    ['no node NOWHERE', '"KEEP" "END"', '"KEEP" "NOWHERE"'],
    ['no process GONE', 'ACTIVITY_NAME = "RESERVE"', 'ACTIVITY_NAME = "GONE"'],
    ['no message GONE', 'MESSAGE = "ASK"', 'MESSAGE = "GONE"'],
    ['no lookup GONE', 'FORMAT = "LOANS_ANSWER"', 'FORMAT = "GONE"'],
    ['no attribute GONE', 'PERFORM_ROLE = "CURATOR"', 'PERFORM_ROLE = "GONE"'],
    ['no attribute GONE', 'DEFAULT = "TITLE"', 'DEFAULT = "GONE"'],
    ['which is not in the file', 'BEGIN MESSAGE "LOANS"', 'BEGIN MESSAGE "GONE"'],
    ['Did you mean NOTICE?', '"NOTICE"', '"NOTISE"'],
    ['COST cannot be "ten"', 'COST = "10"', 'COST = "ten"'],
    ['VALUE cannot be "soon"', '"90"', '"soon"'],
    ['is not in quotes', 'COST = "10"', 'COST = 10'],
    ['ends inside a string', '"Library loans"', '"Library loans, unclosed'],
    ['is not expected here', '"Library loans"', '"The "best" loans"'],
    ['BRANCH is given twice', 'END ITEM_TYPE', 'BRANCH = "Annex"\nEND ITEM_TYPE'],
    ['cannot end MESSAGE LOANS ASK', 'END MESSAGE\n', 'END MASSAGE\n'],
    ['wrong number of keys', '"KEEP" "END"', '"KEEPEND"'],
    ['LOOKUP_CODE cannot stand at the top', 'BEGIN ROLE', 'BEGIN LOOKUP_CODE "X"\nEND LOOKUP_CODE\nBEGIN ROLE'],
    ['is of format 1', 'MAJOR = "2"', 'MAJOR = "1"'],
    ['is malformed', 'BEGIN ROLE', '<<<<<<< HEAD\nBEGIN ROLE'],
  ])('%s', async (words, from, to) => {
    const text = loans(from, to);
    expect(await problemsOf(text, 't.wft')).toContainEqual(
      expect.objectContaining({ severity: 'error', line: lineOf(text, to) }),
    );
    expect((await problemsOf(text, 't.wft')).map(formatProblem).join()).toContain(words);
  });

  test.each([
    ['to replace', 'ends inside the string that began at line'],
    ['    START_END = "START"', 'ends inside PROCESS_ACTIVITY START, which began at line'],
    ['\nBEGIN ITEM_TYPE', 'defines no item type'],
  ])('a file that is cut short before %j', async (at, words) => {
    const problems = await problemsOf(LOANS.slice(0, LOANS.indexOf(at)), 't.wft');
    expect(problems).toMatchObject([{ line: expect.any(Number), message: expect.stringContaining(words) }]);
  });

  test('nesting has a limit', async () => {
    expect(await problemsOf('BEGIN A "A"\n'.repeat(100_000), 't.wft')).toMatchObject([
      { line: 51, message: 'This is nested more than 50 deep.' },
    ]);
  });
});
