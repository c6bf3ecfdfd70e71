import { expect, test } from 'vitest';
import { APPROVAL, approvalFunctions, GRANTED, SECOND } from '../support/approval.js';
import { createStack, gate, traced } from '../support/stack.js';

const { functions } = approvalFunctions();
const timingOut = gate();
const hook = { timeout: (context) => traced(context, 'TIMEOUT').then(timingOut.pass) };
const stack = await createStack({ functions: { ...functions, hook } });
const { wf, launch, notifications, trace, transaction, sql } = stack;
await stack.load(
  APPROVAL,
  APPROVAL.replace('itemType: APPROVAL', 'itemType: HOOKED').replace(
    'message: ASK',
    'message: ASK\n        function: hook',
  ),
);

const isOverdue = (nid) =>
  sql("select 1 from routeslip.notification where id = $1 and due_at < clock_timestamp() - interval '500 ms'", [nid]);

test('of several responders at once one wins, and the others are told who did', async () => {
  const item = await launch('APPROVAL');
  const [{ nid }] = await notifications(item);
  const answers = { MANAGER: 'APPROVED', DEPUTY: 'REJECTED', AUDITOR: 'APPROVED' };
  const results = await Promise.allSettled(
    Object.entries(answers).map(([responder, result]) =>
      wf.notifications.respond({ nid, responder, result, attributes: { NOTE: responder } }),
    ),
  );
  const { responder } = await wf.notifications.getInfo({ nid });
  const told = {
    code: 'WFNTF_NID_OPEN',
    message: `Notification ${nid} is closed: ${responder} has already answered it.`,
  };
  expect(results.flatMap(({ reason }) => reason ?? [])).toMatchObject([told, told]);
  expect((await wf.engine.settled(item)).result).toBe(answers[responder]);
  expect(await wf.engine.getItemAttr({ ...item, name: 'NOTE' })).toBe(responder);
});

test('a response whose transaction is still open at the deadline wins when it commits', async () => {
  const item = await launch('APPROVAL', { attributes: { TIMEOUT: 2 * SECOND } });
  const [{ nid }] = await notifications(item);
  await transaction(async (client) => {
    await wf.using(client).notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
    await expect.poll(() => isOverdue(nid)).toHaveLength(1);
  });
  expect(await wf.engine.settled(item)).toEqual(GRANTED);
});

test('a response that was accepted while no worker ran beats the timeout that has passed since', async () => {
  const item = await launch('APPROVAL', { attributes: { TIMEOUT: 3 * SECOND } });
  const [{ nid }] = await notifications(item);
  await stack.stopWorkers();
  await wf.notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
  await expect.poll(() => isOverdue(nid)).toHaveLength(1);
  await stack.startWorker();
  expect(await wf.engine.settled(item)).toEqual(GRANTED);
});

test("a response that arrives while the node's function handles its timeout wins, and that work is undone", async () => {
  const item = await launch('HOOKED', { attributes: { TIMEOUT: SECOND } });
  await timingOut.reached;
  const [{ nid }] = await notifications(item);
  await wf.notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
  timingOut.open();
  expect(await wf.engine.settled(item)).toEqual(GRANTED);
  expect(await trace(item)).toEqual(['BEFORE', 'AFTER']);
});

test('a responder who comes after the timeout is told', async () => {
  const item = await launch('APPROVAL', { attributes: { TIMEOUT: SECOND / 2 } });
  expect((await stack.finished(item)).result).toBe('LATE');
  const [{ nid }] = await notifications(item);
  await expect(wf.notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' })).rejects.toThrow(
    'it timed out',
  );
});

test('a responder who comes after completeActivity is told, though no worker has taken it yet', async () => {
  const item = await launch('APPROVAL');
  const [{ nid }] = await notifications(item);
  await transaction(async (client) => {
    await wf.using(client).engine.completeActivity({ ...item, activity: 'ASK', result: 'REJECTED' });
    const late = wf.using(client).notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
    await expect(late).rejects.toMatchObject({ code: 'WFNTF_NID_OPEN' });
  });
  expect((await wf.engine.settled(item)).result).toBe('REJECTED');
});
