import { expect, test } from 'vitest';
import { createStack, traced } from '../support/stack.js';

const broken = new Set();
const stack = await createStack({
  functions: {
    work({ itemKey }) {
      if (broken.has(itemKey)) throw new Error('The ledger is closed');
    },
    fails: () => Promise.reject(new Error('So is this')),
    traced: (context) => traced(context),
  },
});
const { wf, newItem, notifications, nodes, sql } = stack;
await stack.load(`
itemType: E
attributes: { WF_ADMINISTRATOR: role, ERROR_TIMEOUT: number, WHO: role }
messages:
  ASK: { subject: Ask, result: WFSTD_APPROVAL }
processes:
  PLAIN:
    nodes:
      WORK: { start: true, function: work, end: DONE }
  OUTER:
    errorProcess: WFERROR/DEFAULT_ERROR
    nodes:
      INNER: { start: true, process: INNER, end: DONE }
  INNER:
    nodes:
      WORK: { start: true, function: work, end: true }
  OWN:
    errorProcess: WFERROR/DEFAULT_ERROR
    nodes:
      WORK: { start: true, function: work, errorProcess: SKIP_IT, on: { SKIPPED: END } }
      END: { end: DONE }
  SKIP_IT:
    nodes:
      SKIP: { start: true, activity: WFERROR/RESET_ERROR, params: { COMMAND: SKIP, RESULT: SKIPPED }, next: AFTERWARDS }
      AFTERWARDS: { function: traced, cost: 5, end: true }
  TWICE:
    nodes:
      WORK: { start: true, function: work, errorProcess: FAILS_TOO, end: true }
  FAILS_TOO:
    nodes:
      FAILS: { start: true, function: fails, end: true }
  STUCK:
    nodes:
      WORK: { start: true, function: work, on: { Y: END } }
      END: { end: true }
  ASKS:
    nodes:
      ASK: { start: true, message: ASK, performer: { attribute: WHO }, end: DONE }
  LATE:
    nodes:
      ASK: { start: true, message: ASK, performer: MANAGER, timeout: 1ms, end: DONE }
`);

async function launch(process, fields = {}) {
  const item = newItem('E');
  broken.add(item.itemKey);
  await wf.engine.launchProcess({ ...item, process, ...fields });
  await wf.engine.settled(item);
  return item;
}

const errorItems = ({ itemKey }) =>
  sql(
    `select item_type as "itemType", item_key as "itemKey", root_activity as process from wf.wf_items_v
     where parent_item_key = $1 order by begin_date`,
    [itemKey],
  );

async function answer(item, result) {
  const [errorItem] = (await errorItems(item)).slice(-1);
  await stack.answer(errorItem, result, { responder: 'ADMINISTRATOR' });
  return wf.engine.settled(item);
}

const DONE = { status: 'COMPLETE', result: 'DONE' };

test('E32 E33 S27 S30 with no error process named, RETRY_ONLY tells SYSADMIN what failed, as a child item', async () => {
  const item = await launch('PLAIN', { userKey: 'Order 7' });
  const [errorItem] = await errorItems(item);
  expect(errorItem).toMatchObject({ itemType: 'WFERROR', process: 'RETRY_ONLY' });
  expect(await wf.engine.getItemAttributes(errorItem)).toMatchObject({
    ERROR_ITEM_TYPE: 'E',
    ERROR_ITEM_KEY: item.itemKey,
    ERROR_USER_KEY: 'Order 7',
    ERROR_ACTIVITY_ID: String((await stack.node(item, 'WORK')).activityId),
    ERROR_ACTIVITY_LABEL: 'PLAIN:WORK',
    ERROR_RESULT_CODE: '#EXCEPTION',
    ERROR_NOTIFICATION_ID: null,
    ERROR_ASSIGNED_USER: null,
    ERROR_NAME: 'Error',
    ERROR_MESSAGE: 'The ledger is closed',
    ERROR_STACK: expect.stringContaining('errors.test.ts'),
  });
  const [entry] = await wf.notifications.worklist({ user: 'ADMINISTRATOR' });
  expect(entry).toMatchObject({ recipient: 'SYSADMIN', subject: `E/${item.itemKey} failed at PLAIN:WORK` });
});

test('S28 S30 answering Retry runs the node again, and a new failure is a new error item', async () => {
  const item = await launch('PLAIN');
  expect((await answer(item, 'RETRY')).status).toBe('ERROR');
  broken.delete(item.itemKey);
  expect(await answer(item, 'RETRY')).toEqual(DONE);
  const statuses = await Promise.all((await errorItems(item)).map((errorItem) => wf.engine.itemStatus(errorItem)));
  expect(statuses).toEqual(Array(2).fill({ status: 'COMPLETE', result: '#NULL' }));
  expect(await stack.sql("select actor from routeslip.audit where action = 'RETRY'")).toContainEqual({
    actor: 'ADMINISTRATOR',
  });
});

test('E32 E34 S29 an enclosing process names DEFAULT_ERROR, where Resolved asks again and Abort ends the item', async () => {
  const item = await launch('OUTER');
  expect((await answer(item, 'RESOLVED')).status).toBe('ERROR');
  const [errorItem] = await errorItems(item);
  expect(await notifications(errorItem)).toMatchObject([{ status: 'CLOSED' }, { status: 'OPEN' }]);
  expect(await answer(item, 'ABORT')).toEqual({ status: 'COMPLETE', result: '#FORCE' });
});

test('E34 S28 the failed item names its administrator, and how soon to remind them', async () => {
  const item = await launch('OUTER', { attributes: { WF_ADMINISTRATOR: 'AUDITOR', ERROR_TIMEOUT: 0.02 } });
  const [errorItem] = await errorItems(item);
  await expect.poll(async () => (await notifications(errorItem)).length).toBeGreaterThan(1);
  expect((await notifications(errorItem))[0]).toMatchObject({ recipient: 'AUDITOR', status: 'CANCELED' });
  await wf.engine.abortProcess(item);
});

test.each([
  ['retry', (item) => wf.engine.handleError({ ...item, activity: 'WORK', command: 'RETRY' })],
  ['skip', (item) => wf.engine.handleError({ ...item, activity: 'WORK', command: 'SKIP' })],
  ['rewind', (item) => wf.engine.handleError({ ...item, activity: 'INNER', command: 'RETRY' })],
  ['abort', (item) => wf.engine.abortProcess(item)],
])('E34 an error that is mended by %s closes its error item and its notification', async (_, mend) => {
  const item = await launch('OUTER');
  broken.delete(item.itemKey);
  await mend(item);
  expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
  const [errorItem] = await errorItems(item);
  expect((await wf.engine.itemStatus(errorItem)).status).toBe('COMPLETE');
  expect(await notifications(errorItem)).toMatchObject([{ status: 'CANCELED' }]);
});

test("E32 E33 the activity's own error process comes first, is given the attributes, and runs on after mending", async () => {
  const item = await launch('OWN');
  expect(await wf.engine.itemStatus(item)).toEqual(DONE);
  const [errorItem] = await errorItems(item);
  expect(await wf.engine.getItemAttr({ ...errorItem, name: 'ERROR_MESSAGE' })).toBe('The ledger is closed');
  expect(await stack.trace(errorItem)).toEqual(['AFTERWARDS']);
});

test('an error process that fails starts no further one', async () => {
  const [errorItem] = await errorItems(await launch('TWICE'));
  expect([(await wf.engine.itemStatus(errorItem)).status, await errorItems(errorItem)]).toEqual(['ERROR', []]);
});

test('E14 a stuck process says where it stopped, and starts its error process', async () => {
  const item = await stack.launch('E', { process: 'STUCK' });
  expect(await nodes(item)).toEqual({ STUCK: 'ERROR:#STUCK', WORK: 'COMPLETE' });
  expect((await stack.node(item, 'STUCK')).error.message).toBe(
    'STUCK cannot advance to an End node. No transition leaves WORK.',
  );
  expect(await errorItems(item)).toHaveLength(1);
  await wf.engine.handleError({ ...item, activity: 'WORK', command: 'SKIP', result: 'Y' });
  expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
  expect((await stack.node(item, 'STUCK')).error).toBeNull();
});

test('E29 a timeout with no transition runs the error process', async () => {
  const item = await launch('LATE');
  await expect.poll(() => errorItems(item)).toHaveLength(1);
  expect(await nodes(item)).toMatchObject({ ASK: 'ERROR:#TIMEOUT' });
  expect(await notifications(item)).toMatchObject([{ status: 'CANCELED' }]);
});

test('E16 E23 E54 E60 a node with no performer fails, and works once it is assigned and retried', async () => {
  const item = await launch('ASKS');
  expect(await stack.node(item, 'ASK')).toMatchObject({
    result: '#NOTIFICATION',
    error: { name: 'WFENG_NOTIFICATION_PERFORMER', message: 'ASK has no performer: attribute WHO is empty.' },
  });
  await expect(wf.engine.assignActivity({ ...item, activity: 'ASK', performer: 'NOBODY' })).rejects.toMatchObject({
    code: 'WF_INVALID_ROLE',
  });
  await wf.engine.assignActivity({ ...item, activity: 'ASK', performer: 'deputy' });
  await answer(item, 'RETRY');
  expect(await notifications(item)).toMatchObject([{ recipient: 'DEPUTY' }]);
  await stack.answer(item, 'APPROVED');
  await expect(wf.engine.assignActivity({ ...item, activity: 'ASK', performer: 'DEPUTY' })).rejects.toThrow(
    'ASKS:ASK is complete',
  );
});
