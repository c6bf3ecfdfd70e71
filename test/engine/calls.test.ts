import { describe, expect, test } from 'vitest';
import { InvalidInputError, NotFoundError, RefusedError } from '../../src/index.js';
import { workflowId } from '../../src/temporal/workflow-id.js';
import { APPROVAL, approvalFunctions } from '../support/approval.js';
import { createStack, traced } from '../support/stack.js';

const { functions, run } = approvalFunctions();
const selector = {
  run: ({ attributes }) => attributes.get('ROUTE'),
  testContext: async ({ db }) =>
    (await db.query("select current_setting('app.key', true) as key")).rows[0].key ? 'TRUE' : 'NOTSET',
  setContext: ({ db, itemKey }) => db.query("select set_config('app.key', $1, true)", [itemKey]).then(() => undefined),
};
const readContext = async (context) =>
  traced(context, (await context.db.query("select current_setting('app.key') as key")).rows[0].key);
const stack = await createStack({ functions: { ...functions, run, selector, readContext } });
const { wf, launch, newItem, nodes, trace, sql } = stack;
const { engine } = wf;

const BLOCKS = `
itemType: BLOCKS
attributes:
  TEXT: { default: first }
  NUMBER: { type: number, format: "9,999.99" }
  DATE: { type: date, format: DD-MON-RRRR }
  ANSWER: { lookup: WFSTD_YES_NO }
  EVENT: event
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
      FIRST: { start: true, function: run, result: WFSTD_YES_NO, next: [SUB, HOLD] }
      HOLD: { activity: BLOCK, next: DONE }
      SUB: { process: SUB, next: DONE }
      DONE: { end: APPROVED }
  SUB:
    nodes:
      INSIDE: { start: true, activity: BLOCK, next: AFTER }
      AFTER: { function: run, end: true }`;
await stack.load(
  APPROVAL,
  BLOCKS,
  `
itemType: CHOSEN
selector: selector
attributes: { ROUTE: text }
processes:
  LEFT: { nodes: { WORK: { start: true, function: readContext, end: LEFT } } }
  RIGHT: { nodes: { WORK: { start: true, function: readContext, end: RIGHT } } }`,
);

const call = (name, item, fields = {}) => engine[name]({ ...item, ...fields }).then(() => engine.settled(item));

describe('creating and starting', () => {
  test('E2 E54 createProcess runs nothing until startProcess, and keeps a user key and an owner', async () => {
    const item = newItem('blocks');
    expect(await call('createProcess', item, { userKey: 'First', owner: 'clerk' })).toEqual({
      status: 'NOT_STARTED',
      result: null,
    });
    expect(await engine.getItem(item)).toMatchObject({
      itemType: 'BLOCKS',
      process: 'MAIN',
      userKey: 'First',
      owner: 'CLERK',
      activities: [],
    });
    await engine.setItemUserKey({ ...item, userKey: 'Second' });
    await engine.setItemOwner({ ...item, owner: 'MANAGER' });
    expect([await engine.getItemUserKey(item), (await engine.getItem(item)).owner]).toEqual(['Second', 'MANAGER']);
    expect((await call('startProcess', item)).status).toBe('ACTIVE');
  });

  test.each(['a key with spaces', 'a/b/c', '注文 №7 🧾', "'; drop table item; --", ' padded '])(
    'the key %j works end to end',
    async (itemKey) => {
      const item = { itemType: 'APPROVAL', itemKey };
      await call('launchProcess', item);
      await stack.answer(item, 'APPROVED', { responder: 'MANAGER' });
      expect(await stack.workflow(item).result()).toEqual({ status: 'COMPLETE', result: 'APPROVED' });
    },
  );

  test("E4 the selector chooses the process, and sets up each step's session", async () => {
    const item = await launch('CHOSEN', { attributes: { ROUTE: 'right' } });
    expect([(await engine.itemStatus(item)).result, await trace(item)]).toEqual(['RIGHT', [item.itemKey]]);
    await expect(engine.launchProcess(newItem('CHOSEN'))).rejects.toMatchObject({
      code: 'WFENG_ITEM_ROOT',
      choices: ['LEFT', 'RIGHT'],
    });
  });

  test('E54 completing a Start node creates the item, and does not run the node', async () => {
    const item = newItem('BLOCKS');
    await engine.beginActivity({ ...item, activity: 'FIRST' });
    await expect(engine.itemStatus(item)).rejects.toThrow(NotFoundError);
    await call('completeActivity', item, { activity: 'FIRST', result: 'Y' });
    expect([await trace(item), await nodes(item)]).toMatchObject([[], { FIRST: 'COMPLETE:Y', HOLD: 'NOTIFIED' }]);
  });
});

test('two keys that differ only beyond the length of a workflow id are two workflows', async () => {
  const items = ['a', 'b'].map((end) => ({ itemType: 'APPROVAL', itemKey: 'é'.repeat(400) + end }));
  for (const item of items) expect((await call('launchProcess', item)).status).toBe('ACTIVE');
  const ids = items.map(workflowId);
  expect(ids.map(({ length }) => length)).toEqual([255, 255]);
  for (const id of ids) expect((await stack.temporal.workflow.getHandle(id).describe()).status.name).toBe('RUNNING');
  expect(ids[0]).not.toBe(ids[1]);
});

describe('control', () => {
  test('E10 E15 E54 statuses are given by node, for the item or a subprocess, and an id gives its label', async () => {
    const item = await launch('BLOCKS');
    const [sub, inside] = await engine.getProcessStatus({ ...item, process: 'SUB' });
    expect([sub, inside]).toMatchObject([
      { label: 'SUB', process: 'MAIN', kind: 'process', status: 'ACTIVE', endDate: null },
      { label: 'INSIDE', process: 'SUB', kind: 'function', status: 'NOTIFIED', beginDate: expect.any(Date) },
    ]);
    expect(await engine.getActivityLabel(inside)).toBe('SUB:INSIDE');
    expect((await engine.getItemTypes()).map(({ name }) => name)).toContain('BLOCKS');
  });

  test('E26 E54 a suspended subprocess takes a completion, and goes on when resumed', async () => {
    const item = await launch('BLOCKS');
    await call('suspendProcess', item, { process: 'SUB' });
    await call('completeActivity', item, { activity: 'SUB:INSIDE' });
    expect(await nodes(item)).toMatchObject({ SUB: 'SUSPEND', AFTER: 'DEFERRED' });
    expect(await call('resumeProcess', item, { process: 'SUB' })).toEqual({ status: 'COMPLETE', result: 'APPROVED' });
    expect((await engine.getItem(item)).endDate).toBeInstanceOf(Date);
  });

  test('E54 completeActivityInternalName needs exactly one node of that activity to be waiting', async () => {
    const item = await launch('BLOCKS');
    const block = { ...item, activity: 'BLOCK' };
    await expect(engine.completeActivityInternalName(block)).rejects.toMatchObject({ code: 'WFENG_AMBIGUOUS' });
    await call('suspendProcess', item);
    await call('completeActivity', item, { activity: 'INSIDE' });
    await call('completeActivityInternalName', block);
    expect((await nodes(item)).HOLD).toBe('COMPLETE');
  });

  test('E53 E54 abort with cascade ends the descendants, started or not, and without it leaves them', async () => {
    const root = await launch('BLOCKS');
    const child = await launch('BLOCKS', { parent: root });
    const [grandchild, unstarted] = [await launch('BLOCKS'), newItem('BLOCKS')];
    await engine.setItemParent({ ...grandchild, parent: { ...child, context: 'HOLD' } });
    await engine.createProcess({ ...unstarted, parent: root });
    expect((await engine.getItem(grandchild)).parent).toEqual({ ...child, context: 'HOLD' });
    await expect(engine.setItemParent({ ...root, parent: grandchild })).rejects.toMatchObject({
      code: 'WFENG_PARENT_CYCLE',
    });

    await call('abortProcess', child, { result: 'REJECTED' });
    expect((await engine.itemStatus(grandchild)).status).toBe('ACTIVE');
    await call('abortProcess', root, { cascade: true });
    const results = await Promise.all(
      [root, child, grandchild, unstarted].map(async (item) => (await engine.itemStatus(item)).result),
    );
    expect([results, await trace(unstarted)]).toEqual([['#FORCE', 'REJECTED', '#FORCE', '#FORCE'], []]);
  });

  test('E54 an item that was never started can be aborted, and runs nothing', async () => {
    const item = newItem('BLOCKS');
    await engine.createProcess(item);
    expect([await call('abortProcess', item), await trace(item)]).toEqual([
      { status: 'COMPLETE', result: '#FORCE' },
      [],
    ]);
  });

  test('E54 verifyLock refuses to wait for an item that another transaction holds', async () => {
    const item = await launch('BLOCKS');
    await stack.transaction(async (client) => {
      await wf.using(client).engine.setItemAttr({ ...item, name: 'TEXT', value: 'held' });
      await expect(engine.abortProcess({ ...item, verifyLock: true })).rejects.toMatchObject({
        code: 'WFENG_RESOURCE_BUSY',
      });
    });
    expect((await call('abortProcess', item, { verifyLock: true })).result).toBe('#FORCE');
  });
});

describe('attributes', () => {
  test('E6 E55 each type is stored in one form, and text is read by its mask', async () => {
    const item = await launch('BLOCKS');
    await engine.setItemAttrArray({
      ...item,
      attributes: { text: '', number: '1,250.50', date: '31-JAN-2030', answer: 'y', event: { name: 'e' } },
    });
    expect(await engine.getItemAttributes(item)).toEqual({
      TEXT: null,
      NUMBER: '1250.50',
      DATE: new Date('2030-01-31Z'),
      ANSWER: 'Y',
      EVENT: { name: 'e' },
    });
    await engine.setItemAttr({ ...item, name: 'DATE', value: '02.03.2031 17:30', format: 'DD.MM.YYYY HH24:MI' });
    expect(await engine.getItemAttr({ ...item, name: 'date' })).toEqual(new Date('2031-03-02T17:30Z'));
    expect(await engine.getItemAttrInfo({ itemType: 'BLOCKS', name: 'ANSWER' })).toEqual({
      type: 'lookup',
      format: 'WFSTD_YES_NO',
    });
  });

  test('E5 E55 an attribute can be added to one item, once, and a setter creates none', async () => {
    const [item, other] = [await launch('BLOCKS'), await launch('BLOCKS')];
    await engine.addItemAttrArray({ ...item, attributes: { COUNT: 3, SEEN: new Date(0) } });
    expect(await engine.getItemAttributes(item)).toMatchObject({ COUNT: '3', SEEN: new Date(0) });
    await expect(engine.setItemAttr({ ...item, name: 'COUNT', value: 'three' })).rejects.toThrow(InvalidInputError);
    await expect(engine.addItemAttr({ ...item, name: 'count' })).rejects.toThrow(RefusedError);
    expect(await engine.getItemAttr({ ...other, name: 'COUNT', ignoreNotFound: true })).toBeNull();
  });

  test('E5 with #ONDEMANDATTR an item reads the default of the day, until it first writes the attribute', async () => {
    const lazy = (text) => `
itemType: LAZY
attributes: { READ: { default: ${text} }, WRITTEN: { default: ${text} } }
processes:
  MAIN: { params: { "#ONDEMANDATTR": text }, nodes: { END: { start: true, end: true } } }`;
    await stack.load(lazy('first'));
    const item = newItem('LAZY');
    await engine.createProcess({ ...item, attributes: { WRITTEN: 'mine' } });
    await stack.load(lazy('second'));
    expect(await engine.getItemAttributes(item)).toEqual({ READ: 'second', WRITTEN: 'mine' });
  });

  test('E5 E40 E41 an older item keeps its version and its defaults, and reads the default of a newer attribute', async () => {
    await stack.load(BLOCKS.replace('BLOCKS', 'CHANGING'));
    const older = await launch('CHANGING');
    await stack.load(
      BLOCKS.replace('BLOCKS', 'CHANGING')
        .replace('{ default: first }', '{ default: second }\n  NEW: { default: fresh }')
        .replaceAll('AFTER', 'RENAMED'),
    );
    const newer = await launch('CHANGING');
    expect(await engine.getItemAttributes(older)).toMatchObject({ TEXT: 'first', NEW: 'fresh' });
    await engine.setItemAttr({ ...older, name: 'NEW', value: 'set' });
    expect(await engine.getItemAttr({ ...older, name: 'NEW' })).toBe('set');
    for (const item of [older, newer]) await call('completeActivity', item, { activity: 'INSIDE' });
    expect([await trace(older), await trace(newer)]).toEqual([
      ['FIRST', 'AFTER'],
      ['FIRST', 'RENAMED'],
    ]);
  });
});

describe('E30 E60 a wrong call gets a typed error that names the thing, and writes nothing', async () => {
  const [active, complete, unstarted] = [await launch('BLOCKS'), await launch('BLOCKS'), newItem('BLOCKS')];
  await call('abortProcess', complete);
  await engine.createProcess(unstarted);
  const fresh = newItem('BLOCKS');
  const written = () =>
    sql(`select (select count(*) from routeslip.item) as items, (select count(*) from routeslip.command) as commands,
           (select string_agg(value, ' ' order by item_id, name) from routeslip.item_attribute) as values`);

  test.each([
    [
      'launchProcess',
      { ...fresh, itemType: 'BLOKS' },
      NotFoundError,
      'WFENG_ITEM_TYPE',
      /"BLOKS".*Choose from: APPROVAL, BLOCKS/,
    ],
    [
      'launchProcess',
      { ...fresh, process: 'SUB' },
      NotFoundError,
      'WFENG_PROCESS',
      /no runnable process "SUB". Choose from: MAIN/,
    ],
    [
      'launchProcess',
      { ...fresh, attributes: { TXT: 'x' } },
      NotFoundError,
      'WFENG_ITEM_ATTR',
      /"TXT". Choose from: TEXT, NUMBER/,
    ],
    [
      'launchProcess',
      { ...fresh, attributes: { NUMBER: '12abc' } },
      InvalidInputError,
      'WFENG_ATTR_VALUE',
      /NUMBER takes a number.*"12abc"/,
    ],
    [
      'launchProcess',
      { ...fresh, attributes: { NUMBER: 'NaN' } },
      InvalidInputError,
      'WFENG_ATTR_VALUE',
      /NUMBER takes a number/,
    ],
    [
      'launchProcess',
      { ...fresh, attributes: { DATE: '2030-02-30' } },
      InvalidInputError,
      'WFENG_ATTR_VALUE',
      /DATE takes a date/,
    ],
    [
      'launchProcess',
      { ...fresh, attributes: { ANSWER: 'maybe' } },
      InvalidInputError,
      'WFENG_ATTR_VALUE',
      /Choose from: Y, N/,
    ],
    ['launchProcess', { ...fresh, attributes: { TEXT: 'a\0b' } }, InvalidInputError, 'WFENG_ATTR_VALUE', /TEXT.*NUL/],
    ['launchProcess', { ...fresh, owner: 'NOBODY' }, NotFoundError, 'WF_INVALID_ROLE', /"NOBODY".*MANAGER/],
    [
      'launchProcess',
      { ...fresh, parent: { itemType: 'BLOCKS', itemKey: 'none' } },
      NotFoundError,
      'WFENG_ITEM',
      /BLOCKS\/none/,
    ],
    ['launchProcess', { ...fresh, itemKey: 'é'.repeat(500) }, InvalidInputError, 'WFENG_ITEM_KEY', /1,000 bytes/],
    ['launchProcess', { itemType: 'BLOCKS' }, InvalidInputError, 'WFENG_INVALID_ARGUMENT', /itemKey is missing/],
    ['launchProcess', undefined, InvalidInputError, 'WFENG_INVALID_ARGUMENT', /itemType is missing/],
    ['launchProcess', complete, RefusedError, 'WFENG_ITEM_UNIQUE', /BLOCKS\/key-\d+ already exists/],
    ['startProcess', active, RefusedError, 'WFENG_ITEM_STARTED', /has been started/],
    ['startProcess', fresh, NotFoundError, 'WFENG_ITEM', /There is no item BLOCKS\/key/],
    [
      'setItemAttrArray',
      { ...active, attributes: { TEXT: 'x', NUMBER: 'x' } },
      InvalidInputError,
      'WFENG_ATTR_VALUE',
      /NUMBER/,
    ],
    ['getItemAttr', { ...active, name: 'TXT' }, NotFoundError, 'WFENG_ITEM_ATTR', /Choose from: TEXT/],
    ['getItemAttr', { ...fresh, name: 'TEXT', ignoreNotFound: true }, NotFoundError, 'WFENG_ITEM', /no item/],
    [
      'completeActivity',
      { ...active, activity: 'HALT' },
      NotFoundError,
      'WFENG_ACTIVITY',
      /"HALT". Choose from: AFTER, DONE/,
    ],
    [
      'completeActivity',
      { ...active, activity: 'AFTER' },
      RefusedError,
      'WFENG_NOT_NOTIFIED',
      /AFTER .* has not been reached/,
    ],
    [
      'completeActivity',
      { ...active, activity: 'FIRST' },
      RefusedError,
      'WFENG_NOT_NOTIFIED',
      /its status is COMPLETE/,
    ],
    ['completeActivity', { ...fresh, activity: 'HOLD' }, NotFoundError, 'WFENG_ITEM', /no item/],
    [
      'completeActivity',
      { ...unstarted, activity: 'HOLD' },
      RefusedError,
      'WFENG_NOT_STARTED',
      /HOLD is not a Start node/,
    ],
    ['beginActivity', { ...active, activity: 'AFTER' }, RefusedError, 'WFENG_NOT_NOTIFIED', /AFTER/],
    [
      'handleError',
      { ...active, activity: 'FIRST', command: 'SKIP', result: 'OK' },
      InvalidInputError,
      'WFENG_RESULT',
      /Choose from: N, Y/,
    ],
    [
      'handleError',
      { ...active, activity: 'FIRST', command: 'UNDO' },
      InvalidInputError,
      'WFENG_INVALID_ARGUMENT',
      /RETRY, SKIP/,
    ],
    ['resumeProcess', active, RefusedError, 'WFENG_NOT_SUSPENDED', /its status is ACTIVE/],
    [
      'suspendProcess',
      { ...active, process: 'HOLD' },
      NotFoundError,
      'WFENG_ACTIVITY',
      /no subprocess "HOLD". Choose from: SUB/,
    ],
    ['suspendProcess', unstarted, RefusedError, 'WFENG_NOT_STARTED', /not been started/],
    ['abortProcess', { ...active, result: 'NEVER' }, InvalidInputError, 'WFENG_RESULT', /APPROVED, REJECTED/],
    ['abortProcess', complete, RefusedError, 'WFENG_ITEM_COMPLETE', /is complete/],
    ['settled', fresh, NotFoundError, 'WFENG_ITEM', /no item/],
  ])('%s %#', async (name, request, Type, code, message) => {
    const before = await written();
    const error = await engine[name](request).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Type);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(await written()).toEqual(before);
  });
});
