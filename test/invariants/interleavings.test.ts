import { expect, test } from 'vitest';
import { APPROVAL, approvalFunctions, GRANTED } from '../support/approval.js';
import { createStack, gate } from '../support/stack.js';

const { functions, run, on } = approvalFunctions();
const hangs = { validate: ({ db }) => db.query('select pg_sleep(600)') };
const stack = await createStack({ functions: { ...functions, run, hangs } });
const { wf, launch, newItem, notifications, trace, workflow, sql } = stack;
await stack.load(
  APPROVAL,
  `
itemType: X
attributes: { N: { type: number, default: 1 } }
messages:
  ASK: { subject: Ask, result: WFSTD_APPROVAL }
processes:
  SLOW:
    nodes:
      FIRST: { start: true, function: run, next: SLOW }
      SLOW: { function: run, cost: 5, end: true }
  VOTE:
    nodes:
      VOTE: { start: true, message: ASK, performer: APPROVERS, expandRoles: true, function: WF_STANDARD.VOTEFORRESULTTYPE, end: true }
  HOOKED:
    nodes:
      ASK: { start: true, message: ASK, performer: MANAGER, function: hangs, timeLimit: 300ms, end: true }`,
);

/** Launches process SLOW, and returns when `act` has run in the node with this label and is being held there. */
async function heldAt(label, act = (_context, pass) => pass()) {
  const item = newItem('X');
  const held = gate();
  on(item, label, (context) => act(context, held.pass));
  await wf.engine.launchProcess({ ...item, process: 'SLOW' });
  await held.reached;
  return { item, open: held.open };
}

const refusals = async (item) => (await wf.engine.getItem(item)).refusals.map(({ code }) => code);

test('a background function that ends while a rewind is being committed does not commit twice', async () => {
  const { item, open } = await heldAt('SLOW');
  await stack.transaction(async (client) => {
    await wf.using(client).engine.handleError({ ...item, activity: 'FIRST', command: 'RETRY' });
    open();
    await expect
      .poll(() => sql("select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"))
      .not.toEqual([]);
  });
  await wf.engine.settled(item);
  expect(await trace(item)).toEqual(['FIRST', 'FIRST', 'SLOW']);
});

test('a background function can abort its own item', async () => {
  const item = newItem('X');
  on(item, 'SLOW', (context) => context.wf.engine.abortProcess(item));
  await wf.engine.launchProcess({ ...item, process: 'SLOW' });
  expect([(await wf.engine.settled(item)).result, await trace(item)]).toEqual(['#FORCE', ['FIRST', 'SLOW']]);
});

test('a background function that has set an attribute and read its own item does not hold up an abort', async () => {
  const { item, open } = await heldAt('SLOW', async ({ attributes, wf: inside, itemType, itemKey }, pass) => {
    attributes.set('N', 2);
    expect(await inside.engine.getItemAttr({ itemType, itemKey, name: 'N' })).toBe('2');
    await inside.engine.getItemTypes();
    await pass();
  });
  await wf.engine.abortProcess({ ...item, verifyLock: true });
  open();
  expect((await wf.engine.settled(item)).result).toBe('#FORCE');
});

test.each(['itemStatus', 'setItemUserKey'])(
  'calling %s between reading an attribute and setting it loses no update',
  async (call) => {
    const { item, open } = await heldAt('FIRST', async ({ attributes, wf: inside, itemType, itemKey }, pass) => {
      const read = Number(attributes.get('N'));
      await pass();
      await inside.engine[call]({ itemType, itemKey, userKey: 'x' });
      attributes.set('N', read + 1);
    });
    await wf.engine.setItemAttr({ ...item, name: 'N', value: 100 });
    open();
    await wf.engine.settled(item);
    expect(await wf.engine.getItemAttr({ ...item, name: 'N' })).toBe('101');
  },
);

test.each([
  ['takes another role', 'ACTIVE', ({ db }) => db.query('set local role pg_monitor').then(() => undefined)],
  [
    'takes another role and sets an attribute',
    'ACTIVE',
    ({ db, attributes }) => db.query('set role pg_monitor').then(() => attributes.set('NOTE', 'x')),
  ],
  ['does not await a query that fails', 'ERROR', ({ db }) => void db.query('select 1 / 0')],
])('a function that %s leaves its item %s', async (_, status, act) => {
  const item = newItem('APPROVAL');
  on(item, 'BEFORE', act);
  await wf.engine.launchProcess(item);
  expect((await wf.engine.settled(item)).status).toBe(status);
});

test('completing a suspended vote that has a ballot to count is refused, and cancels no ballot', async () => {
  const item = await launch('X', { process: 'VOTE' });
  await wf.engine.suspendProcess(item);
  await stack.answer(item, 'APPROVED');
  const completion = wf.engine.completeActivity({ ...item, activity: 'VOTE', result: 'REJECTED' });
  await expect(completion).rejects.toMatchObject({ code: 'WFENG_NOT_NOTIFIED' });
  expect((await notifications(item)).map(({ status }) => status)).toEqual(['CLOSED', 'OPEN', 'OPEN']);
});

test("a bare response whose check hangs is refused at the node's time limit", async () => {
  const item = await launch('X', { process: 'HOOKED' });
  const [{ nid }] = await notifications(item);
  await workflow(item).signal('respond', { nid, responder: 'MANAGER', result: 'APPROVED' });
  await expect.poll(() => refusals(item)).toEqual(['WFENG_TIME_LIMIT']);
  expect(await notifications(item)).toMatchObject([{ status: 'OPEN' }]);
});

test('signals too large to carry into a new run are delivered first', async () => {
  const item = await launch('APPROVAL');
  const [{ nid }] = await notifications(item);
  await stack.stopWorkers();
  for (let count = 0; count < 6; count++) await workflow(item).signal('respond', { junk: 'x'.repeat(800_000) });
  await workflow(item).signal('respond', { nid, responder: 'MANAGER', result: 'APPROVED' });
  await stack.startWorker();
  expect(await stack.finished(item)).toEqual(GRANTED);
  expect(await refusals(item)).toHaveLength(6);
});

test('signals that arrive before a run has begun keep their order', async () => {
  const item = newItem('APPROVAL');
  await stack.stopWorkers();
  await stack.temporal.workflow.start('routeslipItem', {
    workflowId: `APPROVAL/${item.itemKey}`,
    taskQueue: 'routeslip',
    args: [item],
  });
  for (const name of ['suspend', 'resume', 'suspend']) await workflow(item).signal(name);
  await stack.startWorker();
  await expect
    .poll(() =>
      sql('select 1 from routeslip.audit a join routeslip.item i on i.id = a.item_id where item_key = $1', [
        item.itemKey,
      ]),
    )
    .toHaveLength(3);
  expect([(await wf.engine.settled(item)).status, await refusals(item)]).toEqual(['SUSPENDED', []]);
});
