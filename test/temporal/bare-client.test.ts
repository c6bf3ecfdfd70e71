import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { APPROVAL, approvalFunctions, GRANTED } from '../support/approval.js';
import { summaries } from '../support/history.js';
import { servers } from '../support/servers.js';
import { createStack } from '../support/stack.js';

const { functions, on } = approvalFunctions();
const stack = await createStack({ functions });
const { wf, launch, newItem, notifications, trace, workflow } = stack;
await stack.load(APPROVAL);

async function cli(verb, item, ...args) {
  const target = ['--address', servers().temporalAddress, '--namespace', stack.namespace, '--output', 'json'];
  const id = ['--workflow-id', `${item.itemType}/${item.itemKey}`];
  const { stdout } = await promisify(execFile)(servers().temporalCli, ['workflow', verb, ...id, ...target, ...args]);
  return stdout.startsWith('{') ? JSON.parse(stdout) : stdout;
}

const cliStart = (item, input = {}) =>
  cli(
    'start',
    item,
    '--type',
    'routeslipItem',
    '--task-queue',
    'routeslip',
    '--input',
    JSON.stringify({ ...item, ...input }),
  );
const cliStatus = async (item) => (await cli('query', item, '--name', 'status')).queryResult[0];

function failureOfStart(input, workflowId = `${input?.itemType}/${input?.itemKey}`) {
  const run = stack.temporal.workflow.execute('routeslipItem', { workflowId, taskQueue: 'routeslip', args: [input] });
  return run.then(
    () => undefined,
    ({ cause }) => ({ type: cause.type, message: cause.message }),
  );
}

const refusals = async (item) => (await wf.engine.getItem(item)).refusals.map(({ code }) => code);

test('the temporal command starts an item, finds what it waits for, answers it and gets its result', async () => {
  const item = { itemType: 'APPROVAL', itemKey: 'заказ 7/б' };
  await cliStart(item, { attributes: { amount: '12345678901234567890.10' }, userKey: 'Seven', owner: 'CLERK' });
  await expect
    .poll(() => cliStatus(item))
    .toEqual({
      status: 'ACTIVE',
      result: null,
      waiting: [{ label: 'ASK', status: 'NOTIFIED', nid: expect.any(Number) }],
    });

  const [{ nid }] = (await cliStatus(item)).waiting;
  const response = { nid, responder: 'DEPUTY', result: 'APPROVED', attributes: { NOTE: 'Fine' }, comment: 'By signal' };
  await cli('signal', item, '--name', 'respond', '--input', JSON.stringify(response));
  expect((await cli('result', item)).result).toEqual(GRANTED);
  expect(await wf.engine.getItem(item)).toMatchObject({
    userKey: 'Seven',
    owner: 'CLERK',
    attributes: { AMOUNT: '12345678901234567890.10', NOTE: 'Fine' },
  });
  expect(await wf.notifications.getInfo({ nid })).toMatchObject({ responder: 'DEPUTY', comment: 'By signal' });
});

test('cancelling the workflow aborts the item', async () => {
  const item = await launch('APPROVAL');
  await cli('cancel', item);
  expect(await stack.finished(item)).toEqual({ status: 'COMPLETE', result: '#FORCE' });
  expect(await notifications(item)).toMatchObject([{ status: 'CANCELED' }]);
  await expect.poll(async () => (await workflow(item).describe()).status.name).toBe('CANCELLED');
});

test('a malformed or refused signal is recorded with its reason, and the item goes on', async () => {
  const [item, other] = [await launch('APPROVAL'), await launch('APPROVAL')];
  const [[{ nid }], [{ nid: otherNid }]] = [await notifications(item), await notifications(other)];
  const signals = [
    ['WFNTF_NOT_RECIPIENT', 'respond', { nid, responder: 'CLERK', result: 'APPROVED' }],
    ['WFENG_RESULT', 'respond', { nid, responder: 'MANAGER', result: 'MAYBE' }],
    ['WFNTF_OTHER_ITEM', 'respond', { nid: otherNid, responder: 'MANAGER', result: 'APPROVED' }],
    ['WFENG_INVALID_ARGUMENT', 'respond', { nid, responder: 'MAN\u0000AGER', result: 'APPROVED' }],
    ['WFENG_INVALID_ARGUMENT', 'respond', 'APPROVED'],
    ['WFENG_INVALID_ARGUMENT', 'respond', null],
    ['WFENG_NOT_SUSPENDED', 'resume', undefined],
    ['WFENG_SIGNAL', 'approve', {}],
  ];
  for (const [, name, payload] of signals) await workflow(item).signal(name, payload);
  await cli(
    'signal',
    item,
    '--name',
    'respond',
    '--input-base64',
    '--input',
    'e25vdA==',
    '--input-meta',
    'encoding=binary/unknown',
  );
  await expect.poll(() => refusals(item)).toEqual([...signals.map(([code]) => code), 'WFENG_INVALID_ARGUMENT']);

  expect(await stack.answer(item, 'APPROVED', { responder: 'MANAGER' })).toEqual(GRANTED);
  expect(await notifications(other)).toMatchObject([{ status: 'OPEN' }]);
});

test('the other signals suspend, resume, retry, complete and abort', async () => {
  const item = newItem('APPROVAL');
  on(item, 'BEFORE', () => 'ERROR:BROKEN');
  on(item, 'AFTER', () => 'NOTIFIED');
  await wf.engine.launchProcess(item);
  const becomes = (answer) => expect.poll(() => workflow(item).query('status')).toMatchObject(answer);
  await wf.engine.settled(item);
  await becomes({ status: 'ERROR', result: 'BROKEN', waiting: [{ label: 'BEFORE', status: 'ERROR' }] });
  await workflow(item).signal('handleError', { activity: 'BEFORE', command: 'skip' });
  await workflow(item).signal('suspend');
  await becomes({ status: 'SUSPENDED' });
  await workflow(item).signal('resume');
  await workflow(item).signal('completeActivity', { activity: 'ASK', result: 'APPROVED' });
  await becomes({ status: 'ACTIVE', waiting: [{ label: 'AFTER' }] });
  await workflow(item).signal('abort', { result: '#TIMEOUT' });
  expect(await workflow(item).result()).toEqual({ status: 'COMPLETE', result: '#TIMEOUT' });
  expect(await refusals(item)).toEqual([]);
});

test('starting a used key fails that run, and leaves the item alone', async () => {
  const item = await launch('APPROVAL', { attributes: { AMOUNT: 1 } });
  await workflow(item).terminate();
  expect(await failureOfStart({ ...item, attributes: { AMOUNT: 2 } })).toMatchObject({ type: 'WFENG_ITEM_UNIQUE' });
  expect(await stack.answer(item, 'APPROVED', { responder: 'MANAGER' })).toEqual(GRANTED);
  expect([await wf.engine.getItemAttr({ ...item, name: 'AMOUNT' }), await trace(item)]).toEqual([
    '1',
    ['BEFORE', 'AFTER'],
  ]);
});

test.each([
  ['WFENG_ITEM_TYPE', /Choose from: APPROVAL/, { itemType: 'NOPE', itemKey: 'a' }],
  ['WFENG_ATTR_VALUE', /AMOUNT takes a number/, { itemType: 'APPROVAL', itemKey: 'b', attributes: { AMOUNT: 'lots' } }],
  ['WFENG_ATTR_VALUE', /pass it as text/, { itemType: 'APPROVAL', itemKey: 'c', attributes: { AMOUNT: 1e20 } }],
  ['WFENG_WORKFLOW_ID', /must be "APPROVAL\/d"/, { itemType: 'approval', itemKey: 'd' }],
  ['WFENG_INVALID_ARGUMENT', /input is malformed/, undefined],
])('a bad start fails with %s, and creates nothing', async (type, message, input) => {
  expect(await failureOfStart(input)).toEqual({ type, message: expect.stringMatching(message) });
  expect(await stack.sql('select 1 from wf.wf_items_v where item_key = $1', [input?.itemKey])).toEqual([]);
});

test('in the Web UI an item reads like its process', async () => {
  const item = await launch('APPROVAL', { attributes: { TIMEOUT: 60 } });
  const [{ nid }] = await notifications(item);
  const details = async () => (await workflow(item).query('__temporal_workflow_metadata')).currentDetails;
  await expect.poll(details).toContain(`\`ASK\`: waits for an answer, notification ${nid}, until 20`);
  const listed = async (status) => {
    const query = `RouteslipItemType = 'APPROVAL' and RouteslipStatus = '${status}' and WorkflowId = 'APPROVAL/${item.itemKey}'`;
    return (await stack.temporal.workflow.count(query)).count;
  };
  await expect.poll(() => listed('ACTIVE')).toBe(1);

  await stack.answer(item, 'APPROVED', { responder: 'MANAGER' });
  await workflow(item).result();
  expect(await summaries(workflow(item))).toEqual(['Start', 'BEFORE', 'ASK timeout', 'ASK answered', 'AFTER']);
  await expect.poll(() => listed('COMPLETE')).toBe(1);
});
