import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { startTemporal } from '../../src/dev/temporal.js';
import { commandLine } from '../cli/routeslip.js';
import { APPROVAL, approvalFunctions, GRANTED, SECOND } from '../support/approval.js';
import { servers } from '../support/servers.js';
import { createStack, gate } from '../support/stack.js';

const { functions, on } = approvalFunctions();
const stack = await createStack({ functions, settings: { ROUTESLIP_SHUTDOWN_SECONDS: '1' } });
const { wf, launch, newItem, trace, workflow } = stack;
await stack.load(APPROVAL);
const approve = (item) => stack.answer(item, 'APPROVED', { responder: 'MANAGER' });

const folder = await mkdtemp(join(tmpdir(), 'routeslip-rebuild-'));
const temporals = [];
afterAll(async () => {
  await stack.stopWorkers();
  await Promise.all(temporals.map(({ child }) => child.stop(3000)));
  await rm(folder, { recursive: true, force: true });
});

test('an overdue deadline revives an item whose workflow is gone', async () => {
  const item = await launch('APPROVAL', { attributes: { TIMEOUT: 2 * SECOND } });
  await workflow(item).terminate();
  expect((await stack.finished(item)).result).toBe('LATE');
  expect(await trace(item)).toEqual(['BEFORE']);
});

test('an item whose workflow is lost between two functions goes on by itself', async () => {
  await stack.load(`
itemType: PAIR
processes:
  MAIN:
    nodes:
      BEFORE: { start: true, function: before, next: AFTER }
      AFTER: { function: after, end: APPROVED }`);
  const item = newItem('PAIR');
  const held = gate();
  on(item, 'AFTER', () => held.pass());
  await wf.engine.launchProcess(item);
  await held.reached;
  await workflow(item).terminate();
  await stack.stopWorkers();
  held.open();
  await stack.startWorker();
  expect(await wf.engine.settled(item)).toEqual(GRANTED);
  expect(await workflow(item).result()).toEqual(GRANTED);
  expect(await trace(item)).toEqual(['BEFORE', 'AFTER']);
});

test('a finished item can be rewound, and its key stays used after its workflow has been deleted', async () => {
  const item = await launch('APPROVAL');
  await approve(item);
  await workflow(item).result();
  const workflowExecution = { workflowId: workflow(item).workflowId };
  await stack.temporal.workflowService.deleteWorkflowExecution({ namespace: stack.namespace, workflowExecution });
  await expect(wf.engine.launchProcess(item)).rejects.toMatchObject({ code: 'WFENG_ITEM_UNIQUE' });

  await wf.engine.handleError({ ...item, activity: 'ASK', command: 'RETRY' });
  expect(await wf.engine.settled(item)).toEqual({ status: 'ACTIVE', result: null });
  expect((await wf.engine.getItem(item)).endDate).toBeNull();
  expect(await stack.answer(item, 'REJECTED', { responder: 'DEPUTY' })).toEqual({
    status: 'COMPLETE',
    result: 'REJECTED',
  });
});

test("after Temporal's database is deleted, doctor --repair resumes every item, and no function runs twice", async () => {
  async function moveToNewTemporal() {
    await stack.stopWorkers();
    await temporals.pop()?.child.stop(3000);
    await rm(join(folder, 'temporal'), { recursive: true, force: true });
    temporals.push(await startTemporal({ cli: servers().temporalCli, folder: join(folder, 'temporal') }));
    return { ...stack.settings, TEMPORAL_ADDRESS: temporals[0].address, TEMPORAL_NAMESPACE: 'default' };
  }
  await stack.startWorker({ settings: await moveToNewTemporal() });
  const waiting = await Promise.all([1, 2, 3].map(() => launch('APPROVAL', { attributes: { TIMEOUT: 60 } })));
  const timed = await Promise.all([1, 2, 3].map(() => launch('APPROVAL', { attributes: { TIMEOUT: 10 * SECOND } })));

  const settings = await moveToNewTemporal();
  const { stdout } = await commandLine(settings).run('doctor', '--repair');
  expect(stdout).toMatch(/\b6 items\b/);
  await stack.startWorker({ settings });

  for (const item of waiting) expect(await approve(item)).toEqual(GRANTED);
  for (const item of timed) expect((await stack.finished(item)).result).toBe('LATE');
  expect(await Promise.all(waiting.map(trace))).toEqual(Array(3).fill(['BEFORE', 'AFTER']));
  expect(await Promise.all(timed.map(trace))).toEqual(Array(3).fill(['BEFORE']));
});
