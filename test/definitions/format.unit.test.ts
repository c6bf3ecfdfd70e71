import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { check } from '../../src/definitions/check.js';
import { ATTRIBUTE_TYPES } from '../../src/definitions/model.js';
import { around, LEAVE, nodeOf, problemsOf, read } from './support.js';

const names = (list) => list.map(({ name }) => name);
const standard = (name) => ({ itemType: 'WFSTD', name });

test('LEAVE reads as it stands, in YAML and in JSON', async () => {
  const leave = await read(LEAVE);
  expect(await problemsOf(LEAVE)).toEqual([]);
  expect(await read(JSON.stringify({ $schema: 's.json', ...parse(LEAVE) }, null, '\t'), 't.json')).toEqual(leave);
  expect(leave.activities[0].nodes[1]).toEqual({
    label: 'ASK',
    activity: {
      kind: 'notification',
      name: 'ASK',
      displayName: 'Ask',
      message: { itemType: 'LEAVE', name: 'ASK' },
      result: 'WFSTD_APPROVAL',
      expandRoles: false,
      onRevisit: 'reset',
      parameters: [],
    },
    start: false,
    end: false,
    performer: { attribute: 'MANAGER' },
    timeout: { ms: 172_800_000 },
    values: [],
    transitions: [
      { result: 'APPROVED', to: 'GRANTED' },
      { result: 'REJECTED', to: 'REFUSED' },
      { result: '#TIMEOUT', to: 'ASK' },
    ],
  });
});

describe('item types', () => {
  test('E1 internal names go to upper case, and functions and roles keep their case', async () => {
    const { name, activities } = await read(`
itemType: " congés "
messages: { tell: }
processes:
  main:
    nodes:
      findManager: { start: true, function: leave.findManager, next: 通知 }
      通知: { message: Tell, performer: Human Resources, end: true }`);
    expect(name).toBe('CONGÉS');
    expect(activities[0].nodes).toMatchObject([
      { label: 'FINDMANAGER', activity: { function: 'leave.findManager', displayName: 'Find manager' } },
      { label: '通知', activity: { message: { name: 'TELL' } }, performer: { constant: 'Human Resources' } },
    ]);
  });

  test('E3 E4 persistence and selector', async () => {
    expect(await read('itemType: T')).toMatchObject({ persistence: 'temporary', persistenceDays: 0 });
    expect(await read('{ itemType: T, persistence: Permanent, selector: t.pick }')).toMatchObject({
      persistence: 'permanent',
      selector: 't.pick',
    });
  });

  test('E6 all ten attribute types', async () => {
    const lines = ATTRIBUTE_TYPES.map((type) => `  ${type}: ${type === 'lookup' ? '{ lookup: wfstd_yes_no }' : type}`);
    const { attributes } = await read(`itemType: T\nattributes:\n${lines.join('\n')}\n  BARE:`);
    expect(attributes.map(({ type }) => type)).toEqual([...ATTRIBUTE_TYPES, 'text']);
  });

  test.each([
    ['type: number, default: 12345678901234567890.10', '12345678901234567890.10'],
    ['type: number, default: .5', '0.5'],
    ['type: number, default: 0', '0'],
    ['type: date, default: 2030-01-31', '2030-01-31T00:00:00.000Z'],
    ['lookup: WFSTD_YES_NO, default: y', 'Y'],
    ['default: null', undefined],
    ['default: ""', undefined],
    ['default: "null"', 'null'],
  ])('E5 the default of { %s } is %s', async (fields, stored) => {
    expect((await read(`itemType: T\nattributes: { A: { ${fields} } }`)).attributes[0].default).toBe(stored);
  });

  test('a file may hold several documents, and share parts through anchors', async () => {
    const text = `itemType: A\nactivities:\n  X: &slow { function: f, cost: 9 }\n  Y: { <<: *slow, function: g }\n---\nitemType: B\n---\n`;
    const { itemTypes, problems } = await check({ sources: [{ name: 't.yml', text }] });
    expect([names(itemTypes), problems]).toEqual([['A', 'B'], []]);
    expect(itemTypes[0].activities[1]).toMatchObject({ function: 'g', cost: 9 });
  });
});

describe('E8 codes stay text, in the order of the file', () => {
  const CODES = ['Y', 'NO', 'NULL', '010', '10', '2', 'true', '12345678901234567890', '1.50', '1E3', '-0', '0x1F'];
  const upper = CODES.map((code) => code.toUpperCase());

  test.each(CODES)('%s as a value', async (code) => {
    const { attributes } = await read(`itemType: T\nattributes: { A: { default: ${code} } }`);
    expect(attributes[0].default).toBe(code);
  });

  test('as keys and in lists', async () => {
    const rest = `lookups: { L: { codes: [${CODES}] }, M: { codes: { ${CODES.map((code) => `${code}: ${code}`).join(', ')} } } }`;
    const { lookups, activities } = await read(
      around(`N: { function: f, result: L, on: { ${CODES.map((code) => `${code}: E`).join(', ')} } }`, rest),
    );
    expect(lookups.map(({ codes }) => codes.map(({ code }) => code))).toEqual([upper, upper]);
    expect(lookups[1].codes.map(({ meaning }) => meaning)).toEqual(CODES);
    expect(activities[0].nodes[1].transitions.map(({ result }) => result)).toEqual(upper);
  });

  test('in JSON', async () => {
    const json = `{"itemType": "T", "description": null, "attributes": {"9": {"default": 12345678901234567890}, "1": {"default": 1.50}},
      "lookups": {"L": {"codes": [true, 1e3, "010"]}}}`;
    const { attributes, lookups, description } = await read(json, 't.json');
    expect(attributes).toMatchObject([
      { name: '9', default: '12345678901234567890' },
      { name: '1', default: '1.50' },
    ]);
    expect(lookups[0].codes.map(({ code }) => code)).toEqual(['TRUE', '1E3', '010']);
    expect(description).toBeUndefined();
  });

  test("the names of an object's own machinery are ordinary names", async () => {
    const { attributes } = await read('itemType: T\nattributes: { __proto__: number, constructor: date, toString: }');
    expect(names(attributes)).toEqual(['__PROTO__', 'CONSTRUCTOR', 'TOSTRING']);
  });
});

describe('messages', () => {
  test('take what they can from the item attributes, with RESULT first', async () => {
    const { messages } = await read(`
itemType: T
attributes:
  AMOUNT: { type: number, format: "999.00", displayName: Total }
  NOTE: { maxLength: 9 }
  ID: text
  WHO: role
  UNUSED: text
messages:
  M:
    subject: Pay &AMOUNT (&#NID) &&UNUSED
    attributes:
      NOTE: { source: respond }
      LINK: { type: url, value: "https://example.com/?id=-&ID-", attach: true }
      "#FROM_ROLE": { value: { attribute: WHO } }
    result: { lookup: WFSTD_YES_NO, default: n, displayName: Pay it? }`);
    expect(messages[0].priority).toBe(50);
    expect(messages[0].attributes).toMatchObject([
      { name: 'RESULT', source: 'respond', type: 'lookup', value: { constant: 'N' }, displayName: 'Pay it?' },
      { name: 'NOTE', source: 'respond', maxLength: 9, value: { attribute: 'NOTE' } },
      { name: 'LINK', source: 'send', type: 'url', attach: true },
      { name: '#FROM_ROLE', type: 'role', displayName: 'From role' },
      { name: 'AMOUNT', type: 'number', format: '999.00', displayName: 'Total', value: { attribute: 'AMOUNT' } },
      { name: 'ID', source: 'send', value: { attribute: 'ID' } },
    ]);
  });

  test('N1 the subject is the display name by default', async () => {
    expect((await read('itemType: T\nmessages: { ORDER_SENT: }')).messages[0].subject).toBe('Order sent');
  });
});

describe('activities', () => {
  test('E9 the four kinds', async () => {
    const rest = `messages: { M: { result: WFSTD_YES_NO } }
activities:
  F: { function: f, cost: 0.5, taskQueue: slow, retry: 5, timeLimit: 30s, errorProcess: RETRY_ONLY, onRevisit: LOOP }
  M: { message: M, function: g, expandRoles: true, retry: { delay: 500ms, backoff: 1.5, maxDelay: 1m }, errorProcess: P }
  V: { event: receive, filter: order.paid }`;
    expect((await read(around('N: { next: E }', rest))).activities).toMatchObject([
      {
        kind: 'function',
        cost: 0.5,
        taskQueue: 'slow',
        retry: { attempts: 5, delayMs: 1000, backoff: 2, maxDelayMs: 100_000 },
        timeLimitMs: 30_000,
        errorProcess: { itemType: 'WFERROR', name: 'RETRY_ONLY' },
        onRevisit: 'loop',
      },
      {
        kind: 'notification',
        result: 'WFSTD_YES_NO',
        function: 'g',
        expandRoles: true,
        retry: { attempts: 3, delayMs: 500, backoff: 1.5, maxDelayMs: 60_000 },
        errorProcess: { itemType: 'T', name: 'P' },
      },
      { kind: 'event', direction: 'receive', filter: 'order.paid', cost: 0 },
      { kind: 'process', runnable: true },
    ]);
  });

  test('E9 a subprocess is not runnable unless it says so', async () => {
    const sub = (more) => `{ ${more} nodes: { X: { start: true, end: true } } }`;
    const text = `${around(['N: { process: A, next: O }', 'O: { activity: B, next: E }'])}  A: ${sub('')}\n  B: ${sub('runnable: yes,')}`;
    expect((await read(text)).activities.map(({ runnable }) => runnable)).toEqual([true, false, true]);
  });

  test("a notification takes its result from another item type's message", async () => {
    const sources = [
      { name: 'a.yaml', text: around('N: { message: B/M, performer: X, next: E }') },
      { name: 'b.yaml', text: 'itemType: B\nmessages: { M: { result: WFSTD_YES_NO } }' },
    ];
    expect((await check({ sources })).itemTypes[0].activities[0].nodes[1].activity.result).toBe('WFSTD_YES_NO');
  });
});

describe('nodes', () => {
  test.each([
    ['activity: and', '', standard('AND')],
    ['activity: AND', 'activities: { AND: { function: f } }', { itemType: 'T', name: 'AND' }],
    ['activity: wfstd/AND', 'activities: { AND: { function: f } }', standard('AND')],
    ['activity: { itemType: WFSTD, name: OR }', '', standard('OR')],
    ['activity: IN/OUT', 'activities: { IN/OUT: { function: f } }', { itemType: 'T', name: 'IN/OUT' }],
    ['comment: Nothing', '', standard('NOOP')],
    ['start: true', '', standard('START')],
    ['end: true', '', standard('END')],
  ])('E10 E11 { %s } finds its activity', async (fields, rest, activity) => {
    expect((await nodeOf(`N: { ${fields} }`, rest)).activity).toEqual(activity);
  });

  test.each([
    ['true', true, undefined],
    ['false', false, undefined],
    ['"true"', true, 'TRUE'],
    ['NO', true, 'NO'],
    ['0', true, '0'],
  ])('E12 end: %s', async (written, end, endResult) => {
    expect(await nodeOf(`N: { end: ${written} }`)).toMatchObject({ end, endResult });
  });

  test('E13 transitions', async () => {
    const on = '{ a: [E, N], default: E, any: E, timeout: N, "#TIE": E, TIMEOUT: E }';
    const { transitions } = await nodeOf(`N: { function: f, on: ${on} }`);
    expect(transitions.map(({ result, to }) => `${result} ${to}`)).toEqual([
      'A E',
      'A N',
      '* E',
      '#ANY E',
      '#TIMEOUT N',
      '#TIE E',
      'TIMEOUT E',
    ]);
  });

  test('E7 values in place declare their parameters', async () => {
    const node = await nodeOf(
      'N: { function: f, params: { cap: { attribute: a }, mode: 010, open: } }',
      'attributes: { A: number }',
    );
    expect(node.activity.parameters.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'CAP number',
      'MODE text',
      'OPEN text',
    ]);
    expect(node.values).toEqual([
      { name: 'CAP', value: { attribute: 'A' } },
      { name: 'MODE', value: { constant: '010' } },
    ]);
  });

  test('E10 event details, priority and position', async () => {
    const node = await nodeOf(
      'N: { event: raise, eventName: order.paid, eventKey: { attribute: K }, priority: 5, position: [-3, 4.0] }',
      'attributes: { K: }',
    );
    expect(node).toMatchObject({
      priority: { constant: '5' },
      position: [-3, 4],
      values: [
        { name: '#EVENTNAME', value: { constant: 'order.paid' } },
        { name: '#EVENTKEY', value: { attribute: 'K' } },
      ],
    });
  });

  test.each([
    ['500ms', { ms: 500 }],
    ['30s', { ms: 30_000 }],
    ['1h30m', { ms: 5_400_000 }],
    ['1.5d', { ms: 129_600_000 }],
    ['2 days 12 hours', { ms: 216_000_000 }],
    ['90', { ms: 5_400_000 }],
    ['0.000001', { ms: 1 }],
    ['0', undefined],
    ['3 working days', { workingDays: 3 }],
    ['{ attribute: a, unit: minutes }', { attribute: 'A' }],
    ['{ attribute: a, unit: workingDays }', { attribute: 'A', unit: 'workingDays' }],
  ])('E27 timeout: %s', async (written, timeout) => {
    expect((await nodeOf(`N: { activity: BLOCK, timeout: ${written} }`, 'attributes: { A: number }')).timeout).toEqual(
      timeout,
    );
  });
});
