import { expect, test } from 'vitest';
import { APPROVAL, approvalFunctions } from '../support/approval.js';
import { summaries } from '../support/history.js';
import { startProxy } from '../support/proxy.js';
import { createStack, gate } from '../support/stack.js';

const { functions, on } = approvalFunctions();
const stack = await createStack({ functions, settings: { ROUTESLIP_SHUTDOWN_SECONDS: '1' } });
const { wf, newItem, trace, transaction, sql } = stack;
await stack.load(APPROVAL);
await sql('create table account (id integer primary key, balance integer); insert into account values (1, 0), (2, 0)');

/** Launches an item whose first function does `act` on its first try, and nothing on later ones. */
async function launchWith(act) {
  const item = newItem('APPROVAL');
  let tries = 0;
  on(item, 'BEFORE', (context) => (++tries === 1 ? act(context) : undefined));
  await wf.engine.launchProcess(item);
  return { item, tries: () => tries };
}

async function expectNoMark(item) {
  expect(await wf.engine.settled(item)).toEqual({ status: 'ACTIVE', result: null });
  expect(await trace(item)).toEqual(['BEFORE']);
  const rows =
    'select activity_label, error_name from wf.wf_item_activity_statuses_v where item_key = $1 order by execution_time';
  expect((await sql(rows, [item.itemKey])).map(Object.values)).toEqual([
    ['MAIN', null],
    ['BEFORE', null],
    ['ASK', null],
  ]);
}

test('E20 E30 E31 a throw rolls back the function and sets its node to ERROR, and retry runs it again', async () => {
  const { item, tries } = await launchWith(({ attributes }) => {
    attributes.set('NOTE', 'half done');
    throw new RangeError('No such cost centre');
  });
  expect(await wf.engine.settled(item)).toEqual({ status: 'ERROR', result: '#EXCEPTION' });
  expect((await stack.node(item, 'BEFORE')).error).toMatchObject({
    name: 'RangeError',
    message: 'No such cost centre',
  });
  expect([tries(), await trace(item), await wf.engine.getItemAttr({ ...item, name: 'NOTE' })]).toEqual([1, [], null]);

  await wf.engine.handleError({ ...item, activity: 'BEFORE', command: 'RETRY' });
  expect((await wf.engine.settled(item)).status).toBe('ACTIVE');
  expect(await trace(item)).toEqual(['BEFORE']);
});

test("a network error of the function's own is its failure, and no outage of ours", async () => {
  const { item } = await launchWith(() =>
    Promise.reject(Object.assign(new Error('The supplier is down'), { code: 'ECONNREFUSED' })),
  );
  expect((await wf.engine.settled(item)).status).toBe('ERROR');
});

test('a lost connection is retried and leaves no mark, even if the function catches the error', async () => {
  const { item, tries } = await launchWith(({ db }) =>
    db.query('select pg_terminate_backend(pg_backend_pid())').catch(() => 'SWALLOWED'),
  );
  await expectNoMark(item);
  expect(tries()).toBe(2);
});

test('a connection that is lost while the function is not using it is retried too', async () => {
  const { item } = await launchWith(async ({ db }) => {
    const { rows } = await db.query('select pg_backend_pid() as pid');
    await sql('select pg_terminate_backend($1, 5000)', [rows[0].pid]);
    throw new Error('A failure that cannot be recorded');
  });
  await expectNoMark(item);
});

test('a deadlock is retried and leaves no mark', async () => {
  const holding = gate();
  const launched = await launchWith(async ({ db }) => {
    await db.query("set local deadlock_timeout = '50 ms'; update account set balance = 1 where id = 1");
    await holding.pass();
    await db.query('update account set balance = 1 where id = 2');
  });
  await holding.reached;
  await transaction(async (client) => {
    await client.query("set local deadlock_timeout = '1 min'; update account set balance = 2 where id = 2");
    const blocked = client.query('update account set balance = 2 where id = 1');
    await expect
      .poll(() => sql("select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"))
      .toHaveLength(1);
    holding.open();
    await blocked;
  });
  await expectNoMark(launched.item);
  expect(launched.tries()).toBe(2);
});

test('a stopping worker lets a function finish', async () => {
  const held = gate();
  const { item, tries } = await launchWith(() => held.pass());
  await held.reached;
  const stopped = stack.stopWorkers();
  held.open();
  await stopped;
  expect(await trace(item)).toEqual(['BEFORE']);
  await stack.startWorker();
  await expectNoMark(item);
  expect(tries()).toBe(1);
});

test('a function that outlasts its stopping worker is told, rolled back, and run by the next', async () => {
  const held = gate();
  let signal = null;
  const { item } = await launchWith((context) => {
    signal = context.signal;
    return held.pass();
  });
  await held.reached;
  await stack.stopWorkers();
  expect(signal.aborted).toBe(true);
  await stack.startWorker();
  await expectNoMark(item);
});

test('an item waits out a PostgreSQL that is unreachable for longer than the local retries', async () => {
  const url = new URL(stack.databaseUrl);
  const proxy = await startProxy(url.host);
  url.host = proxy.address;
  await stack.stopWorkers();
  await stack.startWorker({ databaseUrl: url.href });
  const cut = gate();
  const { item } = await launchWith(() => {
    proxy.cut();
    cut.pass();
  });
  await cut.reached;
  await expect.poll(() => summaries(stack.workflow(item))).toContain('Waiting for PostgreSQL');
  proxy.mend();
  await expectNoMark(item);
});
