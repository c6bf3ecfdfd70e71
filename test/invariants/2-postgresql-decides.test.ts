import { afterEach, expect, test, vi } from 'vitest';
import { APPROVAL, approvalFunctions, GRANTED, SECOND } from '../support/approval.js';
import { events } from '../support/history.js';
import { createStack } from '../support/stack.js';

const { functions } = approvalFunctions();
const stack = await createStack({ functions });
const { launch, notifications, trace, workflow, sql } = stack;
await stack.load(APPROVAL);
afterEach(() => vi.useRealTimers());

test('a workflow that is terminated while it waits is replaced by one that adopts the stored state', async () => {
  const item = await launch('APPROVAL');
  const terminated = (await workflow(item).describe()).runId;
  await workflow(item).terminate();
  expect(await stack.answer(item, 'APPROVED', { responder: 'MANAGER' })).toEqual(GRANTED);
  expect(await workflow(item).result()).toEqual(GRANTED);
  expect((await workflow(item).describe()).runId).not.toBe(terminated);
  expect(await trace(item)).toEqual(['BEFORE', 'AFTER']);
});

test('a workflow that is reset to its beginning runs nothing again', async () => {
  const item = await launch('APPROVAL');
  const firstTask = (await events(workflow(item))).find((event) => event.workflowTaskStartedEventAttributes);
  await expect.poll(() => workflow(item).query('status')).toMatchObject({ waiting: [{ label: 'ASK' }] });
  await stack.temporal.workflowService.resetWorkflowExecution({
    namespace: stack.namespace,
    workflowExecution: { workflowId: workflow(item).workflowId },
    workflowTaskFinishEventId: firstTask.eventId.add(1),
    requestId: 'reset',
  });
  expect(await stack.answer(item, 'APPROVED', { responder: 'MANAGER' })).toEqual(GRANTED);
  expect(await trace(item)).toEqual(['BEFORE', 'AFTER']);
  expect(await notifications(item)).toHaveLength(1);
});

test('a signal that races a timer ends the item one way, and Temporal and PostgreSQL agree on which', async () => {
  const items = await Promise.all(
    Array.from({ length: 12 }, () => launch('APPROVAL', { attributes: { TIMEOUT: 2 * SECOND } })),
  );
  const outcomes = await Promise.all(
    items.map(async (item, index) => {
      const [{ nid }] = await notifications(item);
      const nearlyDue =
        "select clock_timestamp() > due_at + $2 * interval '1 ms' as due from routeslip.notification where id = $1";
      await expect.poll(() => sql(nearlyDue, [nid, (index - 8) * 40]), { interval: 5 }).toEqual([{ due: true }]);
      await workflow(item)
        .signal('respond', { nid, responder: 'MANAGER', result: 'APPROVED' })
        .catch(() => undefined);
      const stored = await stack.finished(item);
      const [{ status }] = await notifications(item);
      expect(await workflow(item).result()).toEqual(stored);
      return [stored.result, status, await trace(item)].join();
    }),
  );
  for (const outcome of outcomes) expect(['APPROVED,CLOSED,BEFORE,AFTER', 'LATE,CANCELED,BEFORE']).toContain(outcome);
});

test("deadlines and dates come from the database's clock, not the worker's", async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 30 * 86_400_000, shouldAdvanceTime: true });
  const item = await launch('APPROVAL', { attributes: { TIMEOUT: 60 } });
  const [{ now }] = await sql('select clock_timestamp() as now');
  const { status, beginDate, dueDate } = await stack.node(item, 'ASK');
  expect(status).toBe('NOTIFIED');
  expect(Math.abs(now - beginDate)).toBeLessThan(600_000);
  expect(Math.round((dueDate - beginDate) / 600_000)).toBe(6);
});
