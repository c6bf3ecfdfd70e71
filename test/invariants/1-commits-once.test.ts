import { expect, test } from 'vitest';
import { APPROVAL, approvalFunctions, GRANTED } from '../support/approval.js';
import { events } from '../support/history.js';
import { createStack, gate } from '../support/stack.js';

const { functions, run, on } = approvalFunctions();
const stack = await createStack({ functions: { ...functions, slow: run } });
const { wf, launch, newItem, notifications, trace, workflow, sql } = stack;
await stack.load(
  APPROVAL,
  `
itemType: SLOW
attributes: { NOTE: text }
processes:
  MAIN:
    nodes:
      SLOW: { start: true, function: slow, cost: 10, end: true }`,
);

test('a signal that lands as the run completes makes its local activities run again, and each step commits once', async () => {
  const item = await launch('APPROVAL');
  const [{ nid }] = await notifications(item);
  const held = gate();
  on(item, 'AFTER', () => held.pass());
  await wf.notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
  await held.reached;
  await workflow(item).signal('respond', { nid, responder: 'DEPUTY', result: 'REJECTED' });
  held.open();

  expect(await workflow(item).result()).toEqual(GRANTED);
  expect((await events(workflow(item))).filter((event) => event.workflowTaskFailedEventAttributes)).toHaveLength(1);
  expect(await trace(item)).toEqual(['BEFORE', 'AFTER']);
  expect((await wf.engine.getItem(item)).refusals).toMatchObject([{ command: 'respond', code: 'WFNTF_NID_OPEN' }]);
});

test('of two tries that overlap, one commits its writes and attributes, and both had the same idempotency key', async () => {
  const item = newItem('APPROVAL');
  const gates = [gate(), gate()];
  const keys = [];
  on(item, 'BEFORE', async ({ idempotencyKey, attributes }) => {
    const attempt = keys.push(idempotencyKey);
    attributes.set('NOTE', `try ${attempt}`);
    await gates[attempt - 1].pass();
  });
  await wf.engine.launchProcess(item);
  await gates[0].reached;
  // The first try outlives its workflow, and the command that follows starts another.
  await workflow(item).terminate();
  await sql(`select routeslip.queue_command(routeslip.item_id($1, $2), '{"type": "sync"}')`, [
    item.itemType,
    item.itemKey,
  ]);
  await gates[1].reached;
  gates[1].open();
  await wf.engine.settled(item);
  gates[0].open();

  const idle = "select 1 from pg_stat_activity where datname = current_database() and state = 'idle in transaction'";
  await expect.poll(() => sql(idle)).toEqual([]);
  expect(await trace(item)).toEqual(['BEFORE']);
  expect(await wf.engine.getItemAttr({ ...item, name: 'NOTE' })).toBe('try 2');
  expect(await notifications(item)).toHaveLength(1);
  expect(keys[1]).toBe(keys[0]);
});

test.each([
  ['APPROVAL', 'BEFORE'],
  ['SLOW', 'SLOW'],
])('a function of %s that changes an attribute it has read loses no update made meanwhile', async (itemType, label) => {
  const item = newItem(itemType);
  const held = gate();
  on(item, label, async ({ attributes }) => {
    attributes.set('NOTE', `${attributes.get('NOTE')} and mine`);
    await held.pass();
  });
  await wf.engine.launchProcess(item);
  await held.reached;
  await wf.engine.setItemAttr({ ...item, name: 'NOTE', value: 'theirs' });
  held.open();
  await wf.engine.settled(item);
  expect([await wf.engine.getItemAttr({ ...item, name: 'NOTE' }), await trace(item)]).toEqual([
    'theirs and mine',
    [label],
  ]);
});

test('the idempotency key differs between nodes, visits and items', async () => {
  const keys = [];
  const [first, second] = [newItem('APPROVAL'), newItem('APPROVAL')];
  for (const item of [first, second]) {
    for (const label of ['BEFORE', 'AFTER']) on(item, label, ({ idempotencyKey }) => void keys.push(idempotencyKey));
    await wf.engine.launchProcess(item);
    await wf.engine.settled(item);
  }
  await stack.answer(first, 'APPROVED', { responder: 'MANAGER' });
  await wf.engine.handleError({ ...first, activity: 'AFTER', command: 'RETRY' });
  await wf.engine.settled(first);
  expect(new Set(keys).size).toBe(4);
});

test.each([
  ['has been taken', (item) => wf.engine.settled(item)],
  ['is only just acknowledged', () => undefined],
])('an abort that %s discards the late work of a background function', async (_, afterAbort) => {
  const item = newItem('SLOW');
  const held = gate();
  on(item, 'SLOW', async ({ attributes }) => {
    attributes.set('NOTE', 'late');
    await held.pass();
  });
  await wf.engine.launchProcess(item);
  await held.reached;
  await wf.engine.abortProcess(item);
  await afterAbort(item);
  held.open();

  expect(await wf.engine.settled(item)).toEqual({ status: 'COMPLETE', result: '#FORCE' });
  await expect.poll(() => sql("select 1 from pg_locks where relation = 'trace'::regclass")).toEqual([]);
  expect(await trace(item)).toEqual([]);
  expect(await wf.engine.getItemAttr({ ...item, name: 'NOTE' })).toBeNull();
});
