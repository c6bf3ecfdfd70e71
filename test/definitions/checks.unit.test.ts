import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { formatProblem } from '../../src/definitions/api.js';
import { check } from '../../src/definitions/check.js';
import { around, LEAVE, problemsOf } from './support.js';

const PARTS = `attributes: { AMOUNT: number, BOSS: role }
messages: { ASK: { result: WFSTD_YES_NO }, TELL: }`;
const node = (...nodes) => around(nodes, PARTS);
const top = (lines) => `itemType: T\n${lines}`;
const asking = (fields) => node(`N: { message: ASK, performer: X, ${fields} }`);
const waiting = (days, next) =>
  `N: { activity: WAIT, params: { WAIT_MODE: RELATIVE, WAIT_RELATIVE_TIME: ${days} }, next: ${next} }`;

/** The text must have exactly one problem, placed at its ^. */
async function expectOnly(severity, marked, words) {
  const before = marked.slice(0, marked.indexOf('^')).split('\n');
  const problems = await problemsOf(marked.replace('^', ''));
  expect(problems.map(formatProblem)).toEqual([expect.stringContaining(words)]);
  expect(problems[0]).toMatchObject({
    severity,
    file: 't.yaml',
    line: before.length,
    column: before.at(-1).length + 1,
  });
  expect(problems[0].fix).not.toBe('');
}

describe('errors', () => {
  test.each([
    ['no node EE.\n  Did you mean E?', node('N: { next: [E, ^EE] }')],
    ['no activity ADN in T or WFSTD.\n  Did you mean AND?', node('N: { activity: ^ADN, next: E }')],
    ['no item type OTHER', node('N: { activity: ^OTHER/A, next: E }')],
    ['no process SUB in T', node('N: { process: ^SUB, next: E }')],
    ['Did you mean TELL?', node('N: { message: ^TEL, performer: X, on: { Y: E } }')],
    ['Did you mean WFSTD_YES_NO?', node('N: { function: f, result: ^YES_NO, on: { Y: E } }')],
    ['no lookup NOPE', top('attributes: { A: { lookup: ^NOPE } }\nmessages: { M: { subject: Is it &A } }')],
    ['no lookup NOPE', top('messages: { M: { result: ^NOPE } }\nactivities: { A: { message: M } }')],
    ['Did you mean BOSS?', node('N: { message: TELL, ^performer: { attribute: BOS }, next: E }')],
    ['has no attribute X', top('messages: { M: { attributes: { A: { ^value: { attribute: X } } } } }')],
    ['has no attribute X', node('N: { function: f, params: { ^A: { attribute: X } }, next: E }')],
    ['has no attribute X', node('N: { activity: ASSIGN, params: { ATTR: ^x }, next: E }')],
    ['write just AMOUNT', node('N: { activity: ASSIGN, params: { ^ATTR: { attribute: AMOUNT } }, next: E }')],
    ['Did you mean MAX_TIMES?', node('N: { activity: LOOPCOUNTER, params: { ^MAX_TIME: 3 }, next: E }')],
    ['Did you mean RETRY_ONLY?', top('activities: { A: { function: f, errorProcess: ^RETRYONLY } }')],
    ['A is not a process', top('activities: { A: { function: f, errorProcess: ^A } }')],
    ['no message NOPE', node('N: { activity: NOTIFY, params: { MESSAGE: ^nope, PERFORMER: X }, next: E }')],
    ['YES is not a code of WFSTD_YES_NO', asking('on: { ^YES: E, N: E }')],
    ['written in lower case: default', asking('on: { Y: E, ^DEFAULT: E }')],
    ['Did you mean APPROVED?', LEAVE.replace('end: APPROVED', 'end: ^APROVED')],
    ['never gives Y', node('N: { message: TELL, performer: X, on: { ^Y: E } }')],
  ])('E1 E8 unresolved: %s', (words, text) => expectOnly('error', text, words));

  test.each([
    ['Process P has no start', top('processes: { P: { ^nodes: { E: { end: true } } } }')],
    ['Notification N has no performer', node('^N: { message: TELL, next: E }')],
    ['Notification N has no performer', node('^N: { activity: NOTIFY, params: { MESSAGE: TELL }, next: E }')],
    ['Write it in place', node('N: { ^activity: VOTEFORRESULTTYPE, performer: X, next: E }')],
    ['Process P contains itself', node('N: { process: ^P, next: E }')],
    ['without eventKey', node('^N: { event: raise, eventName: a.b, next: E }')],
    ['names the attribute to fill', node('N: { event: receive, eventName: ^a.b, next: E }')],
    ['N is no event', node('N: { function: f, ^eventKey: k, next: E }')],
    ['which has no cost', node('N: { message: TELL, performer: X, ^cost: 1, next: E }')],
    ['no function for retry', node('N: { message: TELL, performer: X, ^retry: 2, next: E }')],
    ['cannot set its result', node('N: { activity: BLOCK, ^result: WFSTD_YES_NO, next: E }')],
    ['Activity A does nothing', top('activities: { ^A: }')],
    ['says twice where y leads', asking('on: { Y: E, N: E, ^y: E }')],
    ['leads to E twice', node('N: { next: [E, ^E] }')],
    ['Y leads nowhere', asking('on: { ^Y: , default: E }')],
  ])('E9 E10 E11 structure: %s', (words, text) => expectOnly('error', text, words));

  test.each([
    ['A takes a number', top('attributes: { A: { type: number, default: ^"1,5" } }')],
    ['A takes a date', top('attributes: { A: { type: date, default: ^01/02/2030 } }')],
    ['at most 2 characters', top('attributes: { A: { maxLength: 2, default: ^abc } }')],
    ['Choose from: Y, N.', top('messages: { M: { result: { lookup: WFSTD_YES_NO, default: ^MAYBE } } }')],
    ['names none', top('attributes: { ^A: lookup }')],
    ['write { attribute: AMOUNT }', node('N: { activity: LOOPCOUNTER, params: { MAX_TIMES: ^AMOUNT }, next: E }')],
    ['BOSS is of type role', node('N: { activity: COMPARENUMBER, params: { ^VALUE1: { attribute: BOSS } }, next: E }')],
    ['BOSS is of type role', asking('^timeout: { attribute: BOSS }, on: { default: E, timeout: E }')],
    ['A priority cannot be "100"', asking('priority: ^100, next: E')],
  ])('E6 E7 types: %s', (words, text) => expectOnly('error', text, words));

  test.each([
    ['slash or a colon', 'itemType: ^A/B'],
    ['control character', 'itemType: ^"A\\tB"'],
    ['is built in', 'itemType: ^WFERROR'],
    ['belongs to item type WFSTD', top('lookups: { ^WFSTD_YES_NO: { codes: [Y] } }')],
    ['Two attributes are named A', top('attributes: { A: text, ^a: text }')],
    ['Two codes are named SS', top('lookups: { L: { codes: [ss, ^ß] } }')],
    ['"A" is given twice', top('attributes: { A: text, ^A: text }')],
    ['more than 240 characters', top(`attributes: { ${'😀'.repeat(240)}: text, ^${'B'.repeat(241)}: text }`)],
  ])('E1 E8 names: %s', (words, text) => expectOnly('error', text, words));

  test.each([
    ['Did you mean itemType?', '^itemtype: T'],
    ['itemType is missing', '^attributes: { A: text }'],
    ['Did you mean next?', node('N: { ^nxt: E }')],
    ['Did you mean params?', node('N: { function: f, ^parameters: { A: 1 }, next: E }')],
    ['no field "__proto__"', top('^__proto__: { selector: x }')],
    ['Did you mean attribute?', node('N: { message: TELL, performer: { ^atribute: BOSS }, next: E }')],
    ['Did you mean number?', top('attributes: { A: ^nubmer }')],
    ['performer cannot be this list', node('N: { message: TELL, performer: ^[A, B], next: E }')],
    ['timeout cannot be "1M"', asking('timeout: ^1M, on: { default: E, timeout: E }')],
    ['timeout cannot be -5', asking('timeout: ^-5, next: E')],
    ['up to 36,500 days', asking('timeout: ^36501d, next: E')],
    ['timeLimit cannot be 30', top('activities: { A: { function: f, timeLimit: ^30 } }')],
    ['holds a comma in quotes', top('messages: { M: { subject: Well, ^hello } }')],
    ['&A that begins this value', top('messages:\n  M:\n    subject: &A ^days')],
    ['no anchor has that name', top('description: ^*important')],
    ['cannot be stored', top('description: ^"a\\0b"')],
    ['Indent with spaces', top('attributes:\n^\tA: text')],
    ['not the definition of an item type', '^- a list'],
  ])('form: %s', (words, text) => expectOnly('error', text, words));

  test('E9 processes that contain each other, across item types', async () => {
    const sources = [
      { name: 'a.yaml', text: around('N: { process: U/P, next: E }') },
      { name: 'b.yaml', text: around('N: { process: T/P, next: E }').replace('itemType: T', 'itemType: U') },
      { name: 'c.yaml', text: 'itemType: t' },
    ];
    expect((await check({ sources })).problems.map(({ file, message }) => `${file} ${message}`)).toEqual([
      'a.yaml Process P contains itself, through P.',
      'b.yaml Process P contains itself, through P.',
      'c.yaml Item type T is also defined in a.yaml.',
    ]);
  });

  test('a fault in one place hides none in another', async () => {
    const text = node(
      'N: { function: [f], colour: red, next: O }',
      'O: { message: NOPE, timeout: soon, next: GONE }',
      'Q: 5',
    );
    expect((await problemsOf(text)).map(({ line, message }) => `${line} ${message}`)).toEqual([
      '8 function cannot be this list.',
      '8 There is no field "colour" here.',
      '9 Notification O has no performer.',
      '9 There is no message NOPE in T.',
      '9 timeout cannot be "soon".',
      '9 Process P has no node GONE.',
      '10 Q cannot be 5.',
    ]);
  });
});

describe('warnings', () => {
  test.each([
    ['O is a dead end', node('N: { next: [O, E] }', '^O: { function: f }')],
    ['O cannot be reached', node('N: { next: E }', '^O: { next: E }')],
    ['leads nowhere on N', asking('^on: { Y: E }')],
    ['has no end', top('processes: { P: { ^nodes: { S: { start: true, activity: BLOCK, next: S } } } }')],
    ['without a result', LEAVE.replace('end: APPROVED', 'end: ^true')],
    ['declares no result', node('N: { next: [O, E] }', 'O: { end: ^yes }')],
    ['nothing can follow it', node('N: { end: true, next: ^E }')],
    ['no timeout transition', asking('timeout: ^2d, next: E')],
    ['a timeout transition and no timeout', asking('on: { default: E, ^timeout: E }')],
    ['Did you mean &AMOUNT?', top('attributes: { AMOUNT: }\nmessages: { M: { body: ^Pay &AMONT &nbsp; &#NID && } }')],
    ['Make its wait longer', node(`^${waiting('0.00001', '[N, E]')}`)],
    [
      'Make its timeout longer',
      node('^N: { activity: BLOCK, timeout: 50ms, on: { default: E, timeout: O } }', 'O: { next: N }'),
    ],
    ['Add activity: AND', node('N: { next: AND-1 }', '^AND-1: { next: E }')],
    ['Write activity: BLOCK', node('N: { function: ^wf_standard.block, next: E }')],
    ['Did you mean WF_STANDARD.ANDJOIN?', node('N: { function: ^WF_STANDARD.AND_JOIN, next: E }')],
    ['write { attribute: BOSS }', node('N: { message: TELL, performer: ^BOSS, next: E }')],
    ['sends no notification', node('N: { performer: ^X, next: E }')],
    ['asks for WFSTD_YES_NO', asking('result: ^WFSTD_BOOLEAN, next: E')],
    ['rest of this line as a comment', top('description: Order ^#5')],
    ['Write "#FROM_ROLE" in quotes', top('attributes:\n  ^#FROM_ROLE: role')],
  ])('E13 E14 %s', (words, text) => expectOnly('warning', text, words));
});

test.each([
  ['a function that branches on undeclared codes', node('N: { function: f, on: { A: E, B: E } }')],
  ['any in place of the codes', asking('on: { any: E }')],
  ['a long wait in a loop', node(waiting(1, '[N, E]'))],
  ['a short wait outside a loop', node(waiting(0, 'E'))],
  [
    'a bounded loop',
    node(waiting(0, 'O'), 'O: { activity: LOOPCOUNTER, params: { MAX_TIMES: 3 }, on: { LOOP: N, EXIT: E } }'),
  ],
  ['NOTIFY', node('N: { activity: NOTIFY, params: { MESSAGE: tell, PERFORMER: { attribute: BOSS } }, next: E }')],
  [
    'a text parameter that refers to a number',
    node('N: { activity: COMPARETEXT, params: { VALUE1: { attribute: AMOUNT } }, next: E }'),
  ],
  [
    'a vote',
    asking(
      'function: WF_STANDARD.VOTEFORRESULTTYPE, expandRoles: true, params: { Y: 50 }, on: { Y: E, N: E, "#TIE": E }',
    ),
  ],
  ['comments', top('#TODO: more\ndescription: |\n  #TIE: text\n#note\nselector: f # why')],
])('nothing is wrong with %s', async (_, text) => {
  expect(await problemsOf(text)).toEqual([]);
});

describe('any damage gives placed problems and never a throw', () => {
  const isPlaced = ({ line, fix }) => line >= 1 && fix !== '';

  test('to the text', async () => {
    const cut = fc.tuple(
      fc.nat(LEAVE.length),
      fc.nat(12),
      fc.string({ unit: fc.constantFrom(...'{}[]:,&*!#"\n -A0'), maxLength: 4 }),
    );
    const property = fc.asyncProperty(cut, async ([at, length, inserted]) =>
      (await problemsOf(LEAVE.slice(0, at) + inserted + LEAVE.slice(at + length))).every(isPlaced),
    );
    await fc.assert(property, { seed: 3, numRuns: 400 });
  });

  test('to the values', async () => {
    const keys =
      'activity process on next end params timeout retry position result codes attributes type attribute nodes'.split(
        ' ',
      );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(null, true, '', 'ASK', 'MAIN', 'number', -1, 0),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom(...keys, '', '1'), tie('value'), { maxKeys: 3 }),
      ),
    }));
    const holders = (of) => (of && typeof of === 'object' ? [of, ...Object.values(of).flatMap(holders)] : []);
    const property = fc.asyncProperty(fc.nat(), fc.constantFrom(...keys), value, async (pick, key, junk) => {
      const file = parse(LEAVE);
      const all = holders(file);
      all[pick % all.length][key] = junk;
      return (await problemsOf(stringify(file))).every(isPlaced);
    });
    await fc.assert(property, { seed: 3, numRuns: 600 });
  });
});
