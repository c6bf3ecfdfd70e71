import { DateTime } from 'luxon';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createStack, traced } from '../support/stack.js';

const functions = { trace: (context) => traced(context) };
const { wf, sql, load, launch, nodes, node, trace, finished, answer, notifications } = await createStack({ functions });

let types = 0;

/** Loads an item type whose one process has these nodes, and END. */
async function define(nodeLines, more = '') {
  const itemType = `TYPE${++types}`;
  await load(`
itemType: ${itemType}
attributes: { AMOUNT: number, DUE: date, NOTE: text, OWNER: role, ANSWER: { lookup: WFSTD_YES_NO } }
messages: { ASK: { subject: Agree?, result: WFSTD_APPROVAL } }
processes:
  MAIN:
    nodes:
${nodeLines.map((line) => `      ${line}`).join('\n')}
      END: { end: true }
${more}`);
  return itemType;
}

const lone = (activity, params) =>
  define([`STEP: { start: true, activity: ${activity}, params: ${params}, next: END }`]);
const errorOf = async (item, label = 'STEP') => (await node(item, label)).error?.message;

async function complete(item, activity) {
  await wf.engine.completeActivity({ ...item, activity });
  return wf.engine.settled(item);
}

async function configure(changes) {
  const before = await wf.engine.configure();
  onTestFinished(() => wf.engine.configure(before));
  await wf.engine.configure(changes);
}

describe('flow control', () => {
  const joined = (join) =>
    define([
      'START: { start: true, next: [LEFT, RIGHT] }',
      'LEFT: { activity: BLOCK, next: JOIN }',
      'RIGHT: { activity: BLOCK, next: JOIN }',
      `JOIN: { activity: ${join}, next: NOTHING }`,
      'NOTHING: { activity: NOOP, next: AFTER }',
      'AFTER: { function: trace, next: HOLD }',
      'HOLD: { activity: BLOCK, next: END }',
    ]);

  test('S3 S5 S6 And waits for every Block to be completed', async () => {
    const item = await launch(await joined('AND'));
    await complete(item, 'LEFT');
    expect(await nodes(item)).toMatchObject({ JOIN: 'WAITING', RIGHT: 'NOTIFIED' });
    await complete(item, 'RIGHT');
    expect(await trace(item)).toEqual(['AFTER']);
  });

  test('S4 Or goes on once, and leaves the other branch alone', async () => {
    const item = await launch(await joined('OR'));
    await complete(item, 'LEFT');
    expect(await nodes(item)).toMatchObject({ HOLD: 'NOTIFIED', RIGHT: 'NOTIFIED' });
    await complete(item, 'RIGHT');
    expect(await trace(item)).toEqual(['AFTER']);
  });

  test('S7 Defer Thread hands its branch to the background, each time', async () => {
    const itemType = await define([
      'FIRST: { start: true, activity: DEFER, next: SECOND }',
      'SECOND: { activity: DEFER, next: END }',
    ]);
    expect(await nodes(await launch(itemType))).toMatchObject({ END: 'COMPLETE' });

    await configure({ holdDeferred: true });
    const item = await launch(itemType);
    expect(await nodes(item)).toMatchObject({ FIRST: 'DEFERRED' });
    await wf.engine.background({ itemType });
    expect(await nodes(item)).toMatchObject({ FIRST: 'COMPLETE', SECOND: 'DEFERRED' });
    await wf.engine.background({ itemType });
    expect(await nodes(item)).toMatchObject({ END: 'COMPLETE' });
  });

  test('S8 Loop Counter allows as many reviews as its limit', async () => {
    const itemType = await define([
      'START: { start: true, next: COUNT }',
      'COUNT: { activity: LOOPCOUNTER, params: { MAX_TIMES: 2 }, on: { LOOP: ASK, EXIT: END } }',
      'ASK: { message: ASK, performer: MANAGER, on: { APPROVED: END, REJECTED: COUNT } }',
    ]);
    const item = await launch(itemType);
    expect(await answer(item, 'REJECTED')).toMatchObject({ status: 'ACTIVE' });
    expect(await answer(item, 'REJECTED')).toMatchObject({ status: 'COMPLETE' });
    expect(await nodes(item)).toMatchObject({ COUNT: 'COMPLETE:EXIT' });
    expect(await notifications(item)).toHaveLength(2);
  });
});

describe('Wait', () => {
  test('S9 it is deferred until its time has passed, even where deferred work is held', async () => {
    await configure({ holdDeferred: true });
    const item = await launch(await lone('WAIT', '{ WAIT_FOR: 1s }'));
    await finished(item);
    const { beginDate } = await node(item, 'MAIN');
    expect((await node(item, 'STEP')).endDate - beginDate).toBeGreaterThan(900);
  });

  test('S10 a date in the past is no wait', async () => {
    const itemType = await lone('WAIT', '{ WAIT_ABSOLUTE_DATE: { attribute: DUE } }');
    expect(await nodes(await launch(itemType, { attributes: { DUE: new Date(0) } }))).toMatchObject({
      END: 'COMPLETE',
    });
  });

  test.each([
    [
      '{ WAIT_MODE: DAY_OF_WEEK, WAIT_DAY_OF_WEEK: SUNDAY, WAIT_TIME: 09:30 }',
      { weekdayLong: 'Sunday', hour: 9, minute: 30 },
    ],
    ['{ WAIT_MODE: DAY_OF_MONTH, WAIT_DAY_OF_MONTH: 15 }', { day: 15, hour: 0 }],
    ['{ WAIT_MODE: WORKING_DAYS, WAIT_RELATIVE_TIME: 3 }', { weekdayLong: 'Wednesday' }],
    ['{ WAIT_ABSOLUTE_DATE: 2099-06-01, WAIT_TIME: 17:00 }', { year: 2099, month: 6, day: 1, hour: 17 }],
  ])("S9 S10 %s goes by the installation's calendar", async (params, expected) => {
    await configure({ timeZone: 'America/Los_Angeles', workingDays: ['WEDNESDAY'] });
    const item = await launch(await lone('WAIT', params));
    expect(await nodes(item)).toMatchObject({ STEP: 'DEFERRED' });
    const [{ wake_at }] = await sql('select wake_at from routeslip.item where item_key = $1', [item.itemKey]);
    const local = DateTime.fromJSDate(wake_at, { zone: 'America/Los_Angeles', locale: 'en' });
    expect({ ...local.toObject(), weekdayLong: local.weekdayLong }).toMatchObject(expected);
  });

  test('E27 a timeout in working days ends on one', async () => {
    await configure({ workingDays: ['THURSDAY'] });
    const itemType = await define([
      'STEP: { start: true, activity: BLOCK, timeout: { attribute: AMOUNT, unit: workingDays }, on: { timeout: END } }',
    ]);
    const { dueDate, beginDate } = await node(await launch(itemType, { attributes: { AMOUNT: 2 } }), 'STEP');
    expect(dueDate.getUTCDay()).toBe(4);
    expect(dueDate - beginDate).toBeGreaterThan(13 * 86_400_000);
  });
});

describe('data', () => {
  test.each([
    ['COMPARENUMBER', 'AMOUNT', '12345678901234567891', '12345678901234567890', 'GT'],
    ['COMPARENUMBER', 'AMOUNT', null, '1', 'NULL'],
    ['COMPARETEXT', 'AMOUNT', '9', '10', 'GT'],
    ['COMPAREDATE', 'DUE', '2030-01-01T01:00+01:00', '2030-01-01', 'EQ'],
  ])('S1 S2 S11 %s of %s, %s, with %s is %s', async (activity, name, value, reference, expected) => {
    const itemType = await lone(activity, `{ VALUE1: { attribute: ${name} }, VALUE2: ${reference} }`);
    expect(await node(await launch(itemType, { attributes: { [name]: value } }), 'STEP')).toMatchObject({
      result: expected,
    });
  });

  test("S1 an item type's own activity gets the behaviour of its function", async () => {
    const itemType = await define(
      ['STEP: { start: true, activity: IS_LARGE, next: END }'],
      `activities:
  IS_LARGE:
    function: wf_standard.compare
    result: WFSTD_COMPARISON
    params: { VALUE1: { type: number, default: { attribute: AMOUNT } }, VALUE2: { type: number, default: 10 } }`,
    );
    expect(await node(await launch(itemType, { attributes: { AMOUNT: 9 } }), 'STEP')).toMatchObject({ result: 'LT' });
  });

  test('S12 Compare Execution Time counts seconds since the root or the enclosing process began', async () => {
    const timed = (params) => `activity: COMPAREEXECUTIONTIME, params: { ${params} }`;
    const itemType = await define(
      ['HOLD: { start: true, activity: BLOCK, next: INNER }', 'INNER: { process: TIMED, next: END }'],
      `  TIMED:
    nodes:
      ROOT: { start: true, ${timed('EXECUTIONTIME: 3599')}, next: PARENT }
      PARENT: { ${timed('EXECUTIONTIME: 3599, PARENTTYPE: PARENT')}, next: EMPTY }
      EMPTY: { ${timed('')}, next: DONE }
      DONE: { end: true }`,
    );
    const item = await launch(itemType, { process: 'MAIN' });
    await sql(
      "update routeslip.status set begin_at = begin_at - interval '1 hour' where item_id = routeslip.item_id($1, $2)",
      [itemType, item.itemKey],
    );
    await complete(item, 'HOLD');
    expect(await nodes(item)).toMatchObject({ ROOT: 'COMPLETE:GT', PARENT: 'COMPLETE:LT', EMPTY: 'COMPLETE:NULL' });
  });

  test('S13 Assign takes the value that fits the type', async () => {
    const values = 'TEXT_VALUE: y, NUMBER_VALUE: 12345678901234567890.10, DATE_VALUE: 2030-01-31T12:00Z';
    const itemType = await define([
      `A: { start: true, activity: ASSIGN, params: { ATTR: AMOUNT, ${values} }, next: B }`,
      `B: { activity: ASSIGN, params: { ATTR: DUE, ${values} }, next: C }`,
      `C: { activity: ASSIGN, params: { ATTR: ANSWER, ${values} }, next: D }`,
      'D: { activity: ASSIGN, params: { ATTR: OWNER, TEXT_VALUE: { attribute: NOTE } }, next: E }',
      'E: { activity: ASSIGN, params: { ATTR: NOTE }, next: END }',
    ]);
    expect(await wf.engine.getItemAttributes(await launch(itemType, { attributes: { NOTE: 'clerk' } }))).toEqual({
      AMOUNT: '12345678901234567890.10',
      DUE: new Date('2030-01-31T12:00Z'),
      ANSWER: 'Y',
      OWNER: 'CLERK',
      NOTE: null,
    });
  });
});

test.each([
  ['LOOPCOUNTER', '{ MAX_TIMES: { attribute: AMOUNT } }', 'MAX_TIMES takes a number, and is empty.'],
  [
    'WAIT',
    '{ WAIT_FOR: { attribute: NOTE } }',
    'WAIT_FOR takes a duration such as 30s, 2h, 1d or 3 working days, not "soon".',
  ],
  ['ASSIGN', '{ TEXT_VALUE: x }', 'ATTR takes the name of an item attribute, and is empty.'],
  [
    'ASSIGN',
    '{ ATTR: AMOUNT, TEXT_VALUE: 5 }',
    'AMOUNT is of type number, so its value belongs in NUMBER_VALUE, not in TEXT_VALUE.',
  ],
  ['ASSIGN', '{ ATTR: ANSWER, TEXT_VALUE: maybe }', 'ANSWER takes a lookup code, not "maybe". Choose from: Y, N.'],
])('%s with %s fails on its node', async (activity, params, message) => {
  expect(await errorOf(await launch(await lone(activity, params), { attributes: { NOTE: 'soon' } }))).toBe(message);
});

describe('E49 a forced synchronous item', () => {
  test('may use Compare, Assign and Loop Counter', async () => {
    const itemType = await define([
      'START: { start: true, next: COUNT }',
      'COUNT: { activity: LOOPCOUNTER, params: { MAX_TIMES: 3 }, on: { LOOP: TEST, EXIT: END } }',
      'TEST: { activity: COMPARENUMBER, params: { VALUE1: 1, VALUE2: 2 }, on: { LT: SET, default: END } }',
      'SET: { activity: ASSIGN, params: { ATTR: AMOUNT, NUMBER_VALUE: 7 }, next: COUNT }',
    ]);
    expect(await wf.engine.launchProcess({ itemType, itemKey: '#SYNCH' })).toMatchObject({
      status: 'COMPLETE',
      attributes: { AMOUNT: '7' },
    });
  });

  test.each(['DEFER', 'COMPAREEXECUTIONTIME', 'LAUNCH', 'WAITFORFLOW', 'CONTINUEFLOW', 'ROLE_RESOLUTION', 'WAIT'])(
    'may not use %s',
    async (activity) => {
      const item = { itemType: await lone(activity, '{}'), itemKey: '#SYNCH' };
      await expect(wf.engine.launchProcess(item)).rejects.toMatchObject({ code: 'WFENG_SYNCH_DISABLED' });
    },
  );
});
