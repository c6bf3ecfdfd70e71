import { expect, test } from 'vitest';
import { createStack } from '../support/stack.js';

const { wf, sql, launch, newItem, transaction } = await createStack();
await wf.definitions.load({ files: ['test/standard/family.yaml'] });

// While a test holds this lock, every turn that has done its work waits just short of its commit.
await sql(`
  create function hold_turn() returns trigger language plpgsql
    as $$ begin perform pg_advisory_xact_lock_shared(1); return null; end $$;
  create trigger hold_turn after update of turn on routeslip.item for each row execute function hold_turn()`);

const waitingTurns = async () =>
  (await sql("select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'")).length;

/** Lets each item leave its first Block, and lets none of their turns commit until all have gone as far as they can. */
async function overlap(...items) {
  await transaction(async (client) => {
    await client.query('select pg_advisory_xact_lock(1)');
    for (const [index, item] of items.entries()) {
      await wf.engine.completeActivity({ ...item, activity: 'FIRST' });
      await expect.poll(waitingTurns).toBe(index + 1);
    }
  });
}

const start = (process, parent = undefined) => launch('FAMILY', { process, parent });

test.each([
  ['older', 'newer'],
  ['newer', 'older'],
])('S25 the last two details pass at the same moment, the %s first', async (...order) => {
  const master = await start('WAITS');
  const details = { older: await start('PASSES', master), newer: await start('PASSES', master) };
  await wf.engine.completeActivity({ ...master, activity: 'FIRST' });
  await wf.engine.settled(master);
  await overlap(...order.map((name) => details[name]));
  expect(await wf.engine.settled(master)).toMatchObject({ status: 'COMPLETE' });
});

test.each([
  ['WAITS', 'PASSES', 'master'],
  ['WAITS', 'PASSES', 'detail'],
  ['LEADS', 'FOLLOWS', 'master'],
  ['LEADS', 'FOLLOWS', 'detail'],
])('S24 a master that %s and a detail that %s arrive at the same moment, the %s first', async (above, below, first) => {
  const master = await start(above);
  const detail = await start(below, master);
  await overlap(...(first === 'master' ? [master, detail] : [detail, master]));
  await wf.engine.settled(master);
  expect(await wf.engine.getItem(above === 'WAITS' ? master : detail)).toMatchObject({
    status: 'COMPLETE',
    refusals: [],
  });
});

// bench/master-detail.ts runs 1,000.
test('S26 a master waits for 100 details, is sent one command for them, and releases them all', async () => {
  const master = newItem('FAMILY');
  await transaction(async (client) => {
    const { engine } = wf.using(client);
    await engine.launchProcess({ ...master, process: 'GATHERS' });
    for (let count = 0; count < 100; count++)
      await engine.launchProcess({ ...newItem('FAMILY'), process: 'REPORTS', parent: master });
  });
  expect(await wf.engine.settled(master)).toMatchObject({ status: 'COMPLETE' });

  const [outcome] = await sql(
    `select count(*) filter (where detail.status = 'COMPLETE')::integer as finished,
       max(passed.begin_at) < min(released.end_at) as "waitedForAll", max(master.last_command) as commands
     from routeslip.item master
     join routeslip.status released on released.item_id = master.id and released.label = 'WAITFORFLOW'
     join routeslip.item detail on detail.parent_id = master.id
     join routeslip.status passed on passed.item_id = detail.id and passed.label = 'CONTINUEFLOW'
     where master.item_key = $1`,
    [master.itemKey],
  );
  expect(outcome).toEqual({ finished: 100, waitedForAll: true, commands: 2 });
});
