import { expect, test } from 'vitest';
import { events } from '../support/history.js';
import { createStack } from '../support/stack.js';

const laps = new Map();
const count = ({ itemKey, attributes }) => {
  laps.set(itemKey, (laps.get(itemKey) ?? 0) + 1);
  attributes.set('LEFT', Number(attributes.get('LEFT')) - 1);
  return attributes.get('LEFT') === '0' ? 'DONE' : 'AGAIN';
};
const stack = await createStack({ functions: { count } });
const { wf, newItem, workflow, sql } = stack;
await stack.load(`
itemType: LOOP
attributes: { LEFT: { type: number, default: -1 } }
messages:
  ASK: { subject: Ask, result: WFSTD_APPROVAL }
processes:
  FUNCTIONS:
    nodes:
      START: { start: true, next: [TIMED, ASK, HOLD, COUNT] }
      TIMED: { activity: BLOCK, timeout: 3s, on: { timeout: ALL } }
      ASK: { message: ASK, performer: MANAGER, next: ALL }
      HOLD: { activity: BLOCK, next: ALL }
      COUNT: { function: count, onRevisit: loop, on: { AGAIN: COUNT, DONE: ALL } }
      ALL: { activity: AND, end: true }
  LONG:
    nodes:
      START: { start: true, next: COUNT }
      COUNT: { activity: LOOPCOUNTER, onRevisit: loop, params: { MAX_TIMES: 10000 }, on: { LOOP: NOTHING, EXIT: END } }
      NOTHING: { activity: NOOP, next: COUNT }
      END: { end: true }
  EMPTY:
    nodes:
      SPIN: { start: true, onRevisit: loop, next: SPIN }
  RESTLESS:
    nodes:
      NAP: { start: true, activity: WAIT, params: { WAIT_FOR: 1ms }, onRevisit: loop, next: NAP }`);

async function runsOf({ itemType, itemKey }) {
  const runs = [];
  for (let runId = undefined; runs.length === 0 || runId; ) {
    runs.unshift(await events(stack.temporal.workflow.getHandle(`${itemType}/${itemKey}`, runId)));
    runId = runs[0][0].workflowExecutionStartedEventAttributes.continuedExecutionRunId;
  }
  return runs;
}

const visits = async ({ itemKey }) =>
  (await sql('select count(*)::integer from wf.wf_item_activity_statuses_v where item_key = $1', [itemKey]))[0].count;

test('the workflow continues as new, and loses no signal or timer on the way', async () => {
  const item = newItem('LOOP');
  await wf.engine.launchProcess({ ...item, process: 'FUNCTIONS' });
  await expect.poll(() => laps.get(item.itemKey), { interval: 5 }).toBeGreaterThan(470);
  const [{ nid }] = await stack.notifications(item);
  await workflow(item).signal('respond', { nid, responder: 'MANAGER', result: 'APPROVED' });
  await workflow(item).signal('completeActivity', { activity: 'HOLD' });
  await expect.poll(async () => (await runsOf(item)).length, { interval: 250, timeout: 100_000 }).toBeGreaterThan(1);
  await wf.engine.setItemAttr({ ...item, name: 'LEFT', value: 1 });

  expect((await stack.finished(item)).result).toBe('#NULL');
  expect(await stack.nodes(item)).toMatchObject({
    TIMED: 'COMPLETE:#TIMEOUT',
    ASK: 'COMPLETE:APPROVED',
    HOLD: 'COMPLETE',
  });
  await workflow(item).result();
  const runs = await runsOf(item);
  expect(runs.length).toBeGreaterThan(1);
  expect(Math.max(...runs.map(({ length }) => length))).toBeLessThan(1000);
});

test('a loop of 20,000 steps finishes with a short history', async () => {
  const item = await stack.launch('LOOP', { process: 'LONG' });
  expect(await workflow(item).result()).toEqual({ status: 'COMPLETE', result: '#NULL' });
  expect(await visits(item)).toBe(20_004);
  expect(Math.max(...(await runsOf(item)).map(({ length }) => length))).toBeLessThan(1000);
});

test.each(['FUNCTIONS', 'EMPTY'])('a loop that never waits (%s) yields to an abort', async (process) => {
  const item = newItem('LOOP');
  await wf.engine.launchProcess({ ...item, process });
  await expect.poll(() => visits(item)).toBeGreaterThan(20);
  await wf.engine.abortProcess(item);
  expect(await wf.engine.settled(item)).toEqual({ status: 'COMPLETE', result: '#FORCE' });
  expect(await visits(item)).toBeLessThan(100_000);
});

test('past the step limit a loop is an error, and so, much sooner, is one around a near-zero Wait', async () => {
  await wf.engine.configure({ stepLimit: 500 });
  const [empty, restless] = [
    await stack.launch('LOOP', { process: 'EMPTY' }),
    await stack.launch('LOOP', { process: 'RESTLESS' }),
  ];
  await expect.poll(() => wf.engine.itemStatus(restless)).toEqual({ status: 'ERROR', result: '#EXCEPTION' });
  expect((await stack.node(empty, 'SPIN')).error).toMatchObject({
    name: 'WFENG_STEP_LIMIT',
    message: expect.stringContaining('500'),
  });
  expect((await stack.node(restless, 'NAP')).error.name).toBe('WFENG_STEP_LIMIT');
  expect([await visits(empty), await visits(restless)]).toEqual([502, 7]);
});
