import { describe, expect, test } from 'vitest';
import { createStack, traced } from '../support/stack.js';
import { ASKS, failureOf, itemType } from './support.js';

let isBroken = true;
const stack = await createStack({
  functions: {
    trace: { run: (context) => traced(context), cancel: (context) => traced(context, `${context.label} cancelled`) },
    chooses: ({ attributes }) => attributes.get('NOTE') ?? 'MISSING',
    flaky() {
      if (isBroken) throw new Error('Broken');
    },
    async split({ wf, itemType, itemKey, attributes }) {
      attributes.set('NOTE', 'set before the fork');
      await wf.engine.createForkProcess({ itemType, itemKey, newItemKey: `${itemKey}-copy` });
      await wf.engine.startForkProcess({ itemType, itemKey: `${itemKey}-copy` });
    },
  },
});
const { wf, sql, load, launch, answer, nodes, node, trace, notifications, transaction } = stack;

const twoSteps = (name, last = 'LAST') =>
  itemType(
    name,
    `
  FIRST: { start: true, function: trace, next: ONE }
  ONE: { ${ASKS}, next: TWO }
  TWO: { ${ASKS}, timeout: 2d, on: { APPROVED: ${last}, REJECTED: ONE, timeout: DONE } }
  ${last}: { function: trace, next: DONE }
  DONE: { end: true }`,
  );
const single = (name, fields) =>
  itemType(
    name,
    `\n  WORK: { start: true, ${fields}, next: LAST }\n  LAST: { function: trace, next: DONE }\n  DONE: { end: true }`,
  );
await load(twoSteps('F'));

async function create(item, fields = {}, { engine } = wf) {
  const copy = { ...item, itemKey: `${item.itemKey}-copy` };
  await engine.createForkProcess({ ...item, newItemKey: copy.itemKey, ...fields });
  return copy;
}

async function fork(item, fields = {}) {
  const copy = await create(item, fields);
  await wf.engine.startForkProcess(copy);
  await wf.engine.settled(copy);
  return copy;
}

describe('E54 fork, same version', () => {
  test('copies statuses, history and deadlines, sends open notifications again, and goes its own way', async () => {
    await load(twoSteps('SAME'));
    const item = await launch('SAME', { userKey: 'U', owner: 'CLERK', attributes: { AMOUNT: 5 } });
    for (const result of ['APPROVED', 'REJECTED', 'APPROVED']) await answer(item, result);
    await load(twoSteps('SAME', 'NEWER'));

    const copy = await create(item, { actor: 'CLERK' });
    await wf.engine.setItemAttr({ ...copy, name: 'AMOUNT', value: 6 });
    await wf.engine.startForkProcess(copy);
    await wf.engine.settled(copy);
    expect(await wf.engine.getItem(copy)).toMatchObject({ status: 'ACTIVE', version: 1, userKey: 'U', owner: 'CLERK' });
    const visits = async (one) =>
      (await wf.monitor.history(one))
        .filter(({ type }) => type === 'visit')
        .map((visit) => ({ ...visit, nid: !!visit.nid }));
    expect(await visits(copy)).toEqual(await visits(item));

    const sent = await notifications(copy);
    expect(sent.map(({ status, subject }) => `${status} ${subject}`)).toEqual([
      ...Array(3).fill('CLOSED Approve 5?'),
      'OPEN Approve 6?',
    ]);
    expect((await node(copy, 'TWO')).nid).toBe(sent[3].nid);
    const mailed = await sql('select notification_id::integer as nid from routeslip.mail where notification_id >= $1', [
      sent[0].nid,
    ]);
    expect(mailed).toEqual([{ nid: sent[3].nid }]);

    expect((await answer(copy, 'APPROVED')).status).toBe('COMPLETE');
    expect(await trace(copy)).toEqual(['LAST']);
    expect(await nodes(item)).toMatchObject({ TWO: 'NOTIFIED' });
    expect(await wf.monitor.history(item)).toContainEqual(
      expect.objectContaining({ action: 'FORK', actor: 'CLERK', detail: { to: copy.itemKey } }),
    );
  });

  test.each([
    ['in a turn', 'INLINE', 'function: split'],
    ['in the background', 'DEFERRED', 'function: split, cost: 60'],
  ])('the function that forks its own item %s is NOTIFIED in the copy', async (_, name, fields) => {
    await load(single(name, fields));
    const item = await launch(name);
    const copy = { ...item, itemKey: `${item.itemKey}-copy` };
    await wf.engine.settled(copy);
    expect(await trace(item)).toEqual(['LAST']);
    expect(await nodes(copy)).toEqual({ MAIN: 'ACTIVE', WORK: 'NOTIFIED' });
    expect(await wf.engine.getItemAttr({ ...copy, name: 'NOTE' })).toBe('set before the fork');
    await wf.engine.completeActivity({ ...copy, activity: 'WORK' });
    expect((await wf.engine.settled(copy)).status).toBe('COMPLETE');
  });

  test('a response that the original has yet to take counts for the copy too, and an abort does not', async () => {
    const item = await launch('F');
    const [{ nid }] = await notifications(item);
    const copy = await transaction(async (client) => {
      const inside = wf.using(client);
      await inside.notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED' });
      await inside.engine.abortProcess(item);
      const made = await create(item, {}, inside);
      await inside.engine.startForkProcess(made);
      return made;
    });
    await wf.engine.settled(copy);
    expect(await nodes(copy)).toMatchObject({ MAIN: 'ACTIVE', ONE: 'COMPLETE:APPROVED', TWO: 'NOTIFIED' });
  });

  test('a node in error gets an error item of its own', async () => {
    await load(single('FLAKY', 'function: flaky'));
    const item = await launch('FLAKY');
    const copy = await fork(item);
    isBroken = false;
    await answer((await wf.monitor.items({ parent: copy })).items[0], 'RETRY', { responder: 'ADMINISTRATOR' });
    expect([(await wf.engine.settled(copy)).status, (await wf.engine.settled(item)).status]).toEqual([
      'COMPLETE',
      'ERROR',
    ]);
  });

  test('a Wait keeps its wake time', async () => {
    await load(single('WAITS', 'activity: WAIT, params: { WAIT_MODE: RELATIVE, WAIT_RELATIVE_TIME: 3 }'));
    const item = await launch('WAITS');
    const { dueDate } = await node(item, 'WORK');
    expect(dueDate).toBeInstanceOf(Date);
    expect(await node(await fork(item), 'WORK')).toMatchObject({ status: 'DEFERRED', dueDate });
  });

  test('the copies of a vote stay one group', async () => {
    await load(single('VOTES', 'message: ASK, performer: APPROVERS, expandRoles: true'));
    const copy = await fork(await launch('VOTES'));
    const groups = await sql('select distinct group_id::integer as nid from wf.wf_notifications where item_key = $1', [
      copy.itemKey,
    ]);
    expect(groups).toEqual([{ nid: (await node(copy, 'WORK')).nid }]);
    expect((await notifications(copy)).map(({ recipient }) => recipient)).toEqual(['AUDITOR', 'DEPUTY', 'MANAGER']);
  });

  test('S24 the copy of a detail waits for the same master', async () => {
    await load(
      itemType(
        'MASTER',
        '\n  HOLD: { start: true, activity: BLOCK, next: CONTINUEFLOW }\n  CONTINUEFLOW: { activity: CONTINUEFLOW, params: { WAITING_FLOW: DETAIL }, next: DONE }\n  DONE: { end: true }',
      ),
      single('DETAIL', 'activity: WAITFORFLOW, params: { CONTINUATION_FLOW: MASTER }'),
    );
    const parent = await launch('MASTER');
    const copy = await fork(await launch('DETAIL', { parent }));
    expect(await nodes(copy)).toMatchObject({ WORK: 'NOTIFIED' });
    await wf.engine.completeActivity({ ...parent, activity: 'HOLD' });
    await wf.engine.settled(parent);
    expect(await trace(copy)).toEqual(['LAST']);
  });
});

test('E54 a fork of the latest version has the attributes alone, and starts from the beginning', async () => {
  await load(twoSteps('LATEST'));
  const item = await launch('LATEST', { attributes: { AMOUNT: 5 } });
  await wf.engine.addItemAttr({ ...item, name: 'ADDED', value: 'later' });
  await answer(item, 'APPROVED');
  await load(twoSteps('LATEST', 'NEWER'));
  const copy = await fork(item, { sameVersion: false });
  expect(await wf.engine.getItem(copy)).toMatchObject({ version: 2, attributes: { AMOUNT: '5', ADDED: 'later' } });
  expect(await nodes(copy)).toEqual({ MAIN: 'ACTIVE', FIRST: 'COMPLETE', ONE: 'NOTIFIED' });
});

test('E54 a fork is refused a used key, a second start, and an original that is gone', async () => {
  const code = async (call) => (await failureOf(call)).code;
  const item = await launch('F');
  expect(await code(create(item, { newItemKey: item.itemKey }))).toBe('WFENG_ITEM_UNIQUE');
  expect(await code(create(item, { newItemKey: '#SYNCH' }))).toBe('WFENG_ITEM_KEY');
  expect(await code(wf.engine.startForkProcess(await fork(item)))).toBe('WFENG_ITEM_STARTED');
  const plain = stack.newItem('F');
  await wf.engine.createProcess(plain);
  expect(await code(wf.engine.startForkProcess(plain))).toBe('WFENG_NOT_FORK');

  await wf.engine.createForkProcess({ ...item, newItemKey: 'orphan' });
  await wf.engine.abortProcess(item);
  await wf.engine.settled(item);
  await wf.purge.items(item);
  expect(await code(wf.engine.startForkProcess({ ...item, itemKey: 'orphan' }))).toBe('WFENG_ITEM');
});

describe('E54 what a fork sends again', () => {
  const mailed = async ({ nid }) =>
    (
      await sql(
        `select recipient from routeslip.mail m
         where notification_id = $1 and routeslip.mail_verdict(m) = 'send' order by recipient`,
        [nid],
      )
    ).map(({ recipient }) => recipient);

  test('is mailed under its own key, and not to an owner who may not answer', async () => {
    await load(single('BARRED', 'message: ASK, performer: APPROVERS, excludeOwner: true'));
    const item = await launch('BARRED', { owner: 'DEPUTY' });
    const [[original], [copy]] = [await notifications(item), await notifications(await fork(item))];
    expect(await mailed(copy)).toEqual(['AUDITOR', 'MANAGER']);
    const keys = 'select distinct access_key from routeslip.notification where id in ($1, $2)';
    expect(await sql(keys, [original.nid, copy.nid])).toHaveLength(2);
  });

  test('still needs the signature that was asked of the original', async () => {
    const item = await launch('F');
    const [{ nid }] = await notifications(item);
    await wf.notifications.addAttr({ nid, name: '#WF_SIG_POLICY' });
    await wf.notifications.setAttr({ nid, name: '#WF_SIG_POLICY', value: 'PSIG_ONLY' });
    expect(await failureOf(answer(await fork(item), 'APPROVED'))).toMatchObject({ code: 'WFNTF_SIGNATURE' });
  });

  test('follows the vacation rule of a recipient who has since gone away', async () => {
    const item = await launch('F', { attributes: { APPROVER: 'CLERK' } });
    await wf.notifications.addRule({ role: 'CLERK', action: 'delegate', to: 'DEPUTY' });
    const [copy] = await notifications(await fork(item));
    await sql('delete from routeslip.vacation_rule');
    expect([copy.recipient, await mailed(copy)]).toEqual(['DEPUTY', ['DEPUTY']]);
  });

  test('waits for a recipient who has left, as the original does', async () => {
    await wf.directory.importCsv({ text: 'name,display_name,email,roles\nLEAVER,Leaver,,' });
    const item = await launch('F', { attributes: { APPROVER: 'LEAVER' } });
    await sql("update routeslip.role set expire_at = now() where name = 'LEAVER'");
    expect(await notifications(await fork(item))).toMatchObject([{ recipient: 'LEAVER', status: 'OPEN' }]);
  });
});

test('E54 a copy made before a late selector has chosen takes over its choice, and none of its errors', async () => {
  await load(`${single('LATE', 'function: missing')}selector: chooses`);
  const item = stack.newItem('LATE');
  await sql("call wf_engine.LaunchProcess('LATE', $1::text)", [item.itemKey]);
  await wf.engine.settled(item);
  await wf.engine.setItemAttr({ ...item, name: 'NOTE', value: 'MAIN' });
  const atOnce = await fork(item);
  expect(await nodes(atOnce)).toEqual({ MAIN: 'ACTIVE', WORK: 'ERROR:#EXCEPTION' });

  const later = { ...item, itemKey: 'later' };
  await create(item, { newItemKey: later.itemKey });
  await wf.engine.handleError({ ...item, activity: '#SELECTOR', command: 'RETRY' });
  await wf.engine.settled(item);
  await wf.engine.startForkProcess(later);
  await wf.engine.settled(later);
  await wf.engine.handleError({ ...later, activity: 'WORK', command: 'SKIP' });
  expect((await wf.engine.settled(later)).status).toBe('COMPLETE');
});
