import { expect, test } from 'vitest';
import { APPROVAL, approvalFunctions, GRANTED } from '../support/approval.js';
import { startProxy } from '../support/proxy.js';
import { createStack, gate } from '../support/stack.js';

const { functions, on } = approvalFunctions();
const stack = await createStack({ functions, settings: { ROUTESLIP_CONCURRENCY: '2' } });
const { wf, launch, newItem, notifications, trace, transaction, workflow, sql } = stack;
await stack.load(
  APPROVAL,
  `
itemType: BLOCKS
processes:
  MAIN:
    nodes:
      BEFORE: { start: true, function: before, next: FIRST }
      FIRST: { activity: BLOCK, next: SECOND }
      SECOND: { activity: BLOCK, next: AFTER }
      AFTER: { function: after, end: true }`,
);
const approve = (item) => stack.answer(item, 'APPROVED', { responder: 'MANAGER' });

test('a launch commits with the caller, and a rollback starts nothing and sends nothing', async () => {
  const [kept, dropped] = [newItem('APPROVAL'), newItem('APPROVAL')];
  await transaction(async (client) => {
    await wf.using(client).engine.launchProcess(dropped);
    await client.query('rollback; begin');
    await wf.using(client).engine.launchProcess(kept);
    await expect(wf.engine.itemStatus(kept)).rejects.toMatchObject({ code: 'WFENG_ITEM' });
  });
  expect(await wf.engine.settled(kept)).toEqual({ status: 'ACTIVE', result: null });
  await expect(wf.engine.itemStatus(dropped)).rejects.toMatchObject({ code: 'WFENG_ITEM' });
  await expect(workflow(dropped).describe()).rejects.toThrow('not found');
  expect(await trace(dropped)).toEqual([]);
});

test('a response that is rolled back was never given', async () => {
  const item = await launch('APPROVAL');
  const [{ nid }] = await notifications(item);
  await transaction(async (client) => {
    await wf
      .using(client)
      .notifications.respond({ nid, responder: 'DEPUTY', result: 'REJECTED', attributes: { NOTE: 'no' } });
    await client.query('rollback; begin');
  });
  expect(await approve(item)).toEqual(GRANTED);
  expect(await wf.engine.getItemAttr({ ...item, name: 'NOTE' })).toBeNull();
});

test("a refusal leaves the caller's transaction usable, also when calls are made at once", async () => {
  const [used, fresh] = [await launch('APPROVAL'), newItem('APPROVAL')];
  const results = await transaction((client) =>
    Promise.allSettled([used, fresh, used].map((item) => wf.using(client).engine.launchProcess(item))),
  );
  expect(results.map(({ reason }) => reason?.code)).toEqual(['WFENG_ITEM_UNIQUE', undefined, 'WFENG_ITEM_UNIQUE']);
  expect((await wf.engine.settled(fresh)).status).toBe('ACTIVE');
});

test('a connection with no open transaction works too, a pool is refused, and so is settled inside a transaction', async () => {
  const item = newItem('APPROVAL');
  const client = await stack.pool.connect();
  await wf.using(client).engine.launchProcess(item);
  await expect(wf.using(client).engine.settled(item)).rejects.toMatchObject({ code: 'WFENG_IN_TRANSACTION' });
  client.release();
  expect((await wf.engine.settled(item)).status).toBe('ACTIVE');
  expect(() => wf.using(stack.pool)).toThrow('A pool has no transaction to join');
});

test('launching an item and completing its Block nodes in one transaction works, in order', async () => {
  const item = newItem('BLOCKS');
  await transaction(async (client) => {
    const { engine } = wf.using(client);
    await engine.launchProcess(item);
    await engine.completeActivity({ ...item, activity: 'FIRST' });
    await engine.suspendProcess(item);
    await engine.resumeProcess(item);
    await engine.completeActivity({ ...item, activity: 'SECOND' });
  });
  expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
  expect(await trace(item)).toEqual(['BEFORE', 'AFTER']);
});

test('a command that queued behind others and is refused is reported by settled, once, and changes nothing', async () => {
  const item = newItem('BLOCKS');
  await transaction(async (client) => {
    await wf.using(client).engine.launchProcess(item);
    await wf.using(client).engine.completeActivity({ ...item, activity: 'SECOND' });
  });
  await expect(wf.engine.settled(item)).rejects.toMatchObject({
    code: 'WFENG_NOT_NOTIFIED',
    message: expect.stringContaining('SECOND is not waiting'),
  });
  expect((await wf.engine.settled(item)).status).toBe('ACTIVE');
  expect(await stack.nodes(item)).toEqual({ MAIN: 'ACTIVE', BEFORE: 'COMPLETE', FIRST: 'NOTIFIED' });
});

test("callers' open transactions hold up their own items and no other, though they outnumber the worker's slots", async () => {
  const stalled = [newItem('APPROVAL'), newItem('APPROVAL'), newItem('APPROVAL')];
  const clients = [];
  for (const item of stalled) {
    const held = gate();
    on(item, 'BEFORE', () => held.pass());
    await wf.engine.launchProcess(item);
    await held.reached;
    const client = await stack.pool.connect();
    clients.push(client);
    await client.query('begin');
    await wf.using(client).engine.setItemAttr({ ...item, name: 'AMOUNT', value: 7 });
    held.open();
  }
  expect(await approve(await launch('APPROVAL'))).toEqual(GRANTED);
  expect(await Promise.all(stalled.map(trace))).toEqual([[], [], []]);

  for (const [index, client] of clients.entries())
    await client.query(index === 0 ? 'rollback' : 'commit').finally(() => client.release());
  for (const item of stalled) await wf.engine.settled(item);
  expect(await Promise.all(stalled.map(trace))).toEqual([['BEFORE'], ['BEFORE'], ['BEFORE']]);
  expect((await Promise.all(stalled.map(notifications))).map(([{ subject }]) => subject)).toEqual([
    'Approve ?',
    'Approve 7?',
    'Approve 7?',
  ]);
});

test('a command that cannot be delivered holds up no other item, and arrives once it can', async () => {
  const item = newItem('APPROVAL');
  const squatter = await stack.temporal.workflow.start('other', {
    workflowId: `APPROVAL/${item.itemKey}`,
    taskQueue: 'unpolled',
  });
  await wf.engine.launchProcess(item);
  expect(await approve(await launch('APPROVAL'))).toEqual(GRANTED);
  expect((await wf.engine.itemStatus(item)).status).toBe('NOT_STARTED');
  await squatter.terminate();
  expect((await wf.engine.settled(item)).status).toBe('ACTIVE');
});

test('calls succeed while Temporal is down, and take effect when it is back', async () => {
  const waiting = await launch('APPROVAL');
  const proxy = await startProxy(stack.settings.TEMPORAL_ADDRESS);
  await stack.stopWorkers();
  await stack.startWorker({ settings: { ...stack.settings, TEMPORAL_ADDRESS: proxy.address } });
  proxy.cut();

  const fresh = newItem('APPROVAL');
  const [{ nid }] = await notifications(waiting);
  await wf.engine.launchProcess(fresh);
  await wf.notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
  await expect.poll(() => sql('select 1 from routeslip.command where taken_at is null and rings > 0')).toHaveLength(2);
  proxy.mend();

  expect(await wf.engine.settled(waiting)).toEqual(GRANTED);
  expect((await wf.engine.settled(fresh)).status).toBe('ACTIVE');
  expect([await trace(waiting), await trace(fresh)]).toEqual([['BEFORE', 'AFTER'], ['BEFORE']]);
});
