import { describe, expect, test } from 'vitest';
import { createStack } from '../support/stack.js';

const { wf, sql, launch, newItem, node, nodes, transaction } = await createStack();
await wf.definitions.load({ files: ['test/standard/family.yaml'] });

const start = (process, parent = undefined, fields = {}) => launch('FAMILY', { process, parent, ...fields });
const statusOf = async (item) => (await wf.engine.settled(item)).status;

async function complete(item, activity = 'FIRST', result = undefined) {
  await wf.engine.completeActivity({ ...item, activity, result });
  await wf.engine.settled(item);
}

/** A master and its details, each at its first Block. */
async function family(masterProcess, detailProcess, size, fields = {}) {
  const master = await start(masterProcess, undefined, fields);
  const details = [];
  while (details.length < size) details.push(await start(detailProcess, master));
  return [master, ...details];
}

describe('a master that waits for its details', () => {
  test.each([[[0, 1, 2]], [[2, 1, 0]], [[1, 2, 0]]])(
    'S24 S25 S26 goes on when the last has passed, in the order %j, and before they end',
    async (order) => {
      const [master, ...details] = await family('WAITS', 'PASSES', 3);
      await complete(master);
      for (const index of order) {
        expect([await statusOf(master), (await nodes(master)).WAITFORFLOW]).toEqual(['ACTIVE', 'NOTIFIED']);
        await complete(details[index]);
      }
      expect(await statusOf(master)).toBe('COMPLETE');
      expect(await Promise.all(details.map(statusOf))).toEqual(Array(3).fill('ACTIVE'));
    },
  );

  test.each([0, 2])('S24 passes at once if all %i are through', async (size) => {
    const [master, ...details] = await family('WAITS', 'PASSES', size);
    for (const item of [...details, master]) await complete(item);
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test('E53 waits for a detail that joins late, or has not been started', async () => {
    const [master, first] = await family('WAITS', 'PASSES', 1);
    await complete(master);
    const late = newItem('FAMILY');
    await wf.engine.createProcess({ ...late, process: 'PASSES' });
    await wf.engine.setItemParent({ ...late, parent: master });
    await complete(first);
    expect(await statusOf(master)).toBe('ACTIVE');
    await wf.engine.startProcess(late);
    await complete(late);
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test.each([
    ['is aborted', (detail) => wf.engine.abortProcess(detail)],
    ['ends without passing', (detail) => complete(detail, 'FIRST', 'QUIT')],
    ['leaves', (detail) => wf.engine.setItemParent({ ...detail, parent: null })],
    ['is deleted', ({ itemKey }) => sql('delete from routeslip.item where item_key = $1', [itemKey])],
  ])('S25 is released when the last detail %s', async (_name, dispose) => {
    const [master, detail] = await family('WAITS', 'PASSES', 1);
    await complete(master);
    await dispose(detail);
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test('S25 waits again for a detail that has looped back', async () => {
    const [master, first, second] = await family('WAITS', 'PASSES', 2);
    await complete(master);
    await complete(second);
    await complete(second, 'LAST', 'AGAIN');
    await complete(first);
    expect(await statusOf(master)).toBe('ACTIVE');
    await complete(second);
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test('E53 waits at each node for the details of that context, whichever side names the other', async () => {
    const master = newItem('FAMILY');
    await wf.engine.createProcess({ ...master, process: 'WAITS_TWICE' });
    const goods = await start('NAMES_ITS_WAIT', { ...master, context: 'goods' });
    const services = await start('PASSES', { ...master, context: 'WAITS_TWICE:SERVICES' });
    await wf.engine.startProcess(master);
    await wf.engine.settled(master);
    expect(await nodes(master)).toMatchObject({ GOODS: 'NOTIFIED' });
    await complete(goods);
    await wf.engine.settled(master);
    expect(await nodes(master)).toMatchObject({ GOODS: 'COMPLETE', SERVICES: 'NOTIFIED' });
    await complete(services);
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test('S17 S24 waits on each lap of a loop for the detail that it has launched', async () => {
    const master = await start('BATCHES');
    for (const lap of [1, 2]) {
      expect(await statusOf(master)).toBe('ACTIVE');
      await complete({ ...master, itemKey: `FAMILY:${master.itemKey}-${lap}` });
    }
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test('E26 is released while it is suspended, and goes on when it is resumed', async () => {
    const [master, detail] = await family('WAITS', 'PASSES', 1);
    await complete(master);
    await wf.engine.suspendProcess(master);
    await complete(detail);
    expect(await statusOf(master)).toBe('SUSPENDED');
    await wf.engine.resumeProcess(master);
    expect(await statusOf(master)).toBe('COMPLETE');
  });

  test.each(['before', 'after'])('E29 can time out, and wait again %s the detail passes', async (when) => {
    const [master, detail] = await family('WAITS', 'PASSES', 1, { attributes: { MINUTES: 0.001 } });
    await complete(master);
    await expect.poll(() => nodes(master)).toMatchObject({ WAITFORFLOW: 'COMPLETE:#TIMEOUT', LATE: 'NOTIFIED' });
    await wf.engine.setItemAttr({ ...master, name: 'MINUTES', value: null });
    const steps = [() => complete(master, 'LATE'), () => complete(detail)];
    for (const step of when === 'before' ? steps : steps.reverse()) await step();
    await wf.engine.settled(master);
    expect(await wf.engine.getItem(master)).toMatchObject({ status: 'COMPLETE', refusals: [] });
  });

  test('a caller who holds the master holds up no detail but the last', async () => {
    const [master, ...details] = await family('WAITS', 'PASSES', 3);
    await complete(master);
    await transaction(async (client) => {
      await wf.using(client).engine.setItemUserKey({ ...master, userKey: 'held' });
      await complete(details[2]);
      await complete(details[1]);
      await wf.engine.completeActivity({ ...details[0], activity: 'FIRST' });
    });
    expect(await statusOf(master)).toBe('COMPLETE');
  });
});

describe('details that wait for their master', () => {
  test('S24 S25 are all released, and one that comes later passes at once', async () => {
    const [master, first, second, late] = await family('LEADS', 'FOLLOWS', 3);
    await complete(first);
    await complete(second);
    expect(await nodes(first)).toMatchObject({ WAITFORFLOW: 'NOTIFIED' });
    await complete(master);
    expect(await Promise.all([first, second, late].map(statusOf))).toEqual(['COMPLETE', 'COMPLETE', 'ACTIVE']);
    await complete(late);
    expect(await statusOf(late)).toBe('COMPLETE');
  });

  test('S24 are not released by an abort of the master, but by a new master that has passed', async () => {
    const [master, detail] = await family('LEADS', 'FOLLOWS', 1);
    await complete(detail);
    await wf.engine.abortProcess(master);
    await wf.engine.settled(master);
    expect(await statusOf(detail)).toBe('ACTIVE');
    const other = await start('LEADS');
    await complete(other);
    await wf.engine.setItemParent({ ...detail, parent: other });
    expect(await statusOf(detail)).toBe('COMPLETE');
  });
});

test.each([
  ['FOLLOWS', 'WAITFORFLOW', 'CONTINUATION_FLOW'],
  ['PASSES', 'CONTINUEFLOW', 'WAITING_FLOW'],
])('S24 S25 %s fails without a master', async (process, label, parameter) => {
  const item = await start(process);
  await complete(item);
  expect((await node(item, label)).error.message).toContain(
    `${parameter} is MASTER, and FAMILY/${item.itemKey} has no master.`,
  );
});
