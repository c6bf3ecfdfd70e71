import { describe, expect, test } from 'vitest';
import { addContext, defineErrors } from '../../src/index.js';
import { createStack, gate, traced } from '../support/stack.js';

/** What the function `act` does for each item, by key. */
const acts = new Map();
const act = (mode) => (context) => acts.get(context.itemKey)?.[mode]?.(context);
const handlers = Object.fromEntries(['run', 'cancel', 'retry', 'skip'].map((mode) => [mode, act(mode)]));
const stack = await createStack({ functions: { 'My.Act': handlers } });
const { wf, newItem, node, nodes, trace, sql } = stack;

const processOf = (fields) => `
    nodes:
      WORK: { start: true, ${fields}, on: { Y: YES, default: OTHER } }
      YES: { end: Y }
      OTHER: { end: OTHER }`;
await stack.load(`
itemType: F
attributes:
  TEXT: { maxLength: 10 }
  NUMBER: { type: number, default: 5 }
  WHEN: date
  WHO: role
activities:
  WITH_PARAMS:
    function: my.act
    params:
      FIXED: { type: number, default: 1.50 }
      REPLACED: { default: from the activity }
      LINKED: { type: number, default: { attribute: NUMBER } }
      EMPTY: text
processes:
  PLAIN: ${processOf('function: MY.ACT')}
  PARAMS: ${processOf('activity: WITH_PARAMS, params: { REPLACED: from the node }')}
  MISSING: ${processOf('function: my.acts')}
  RETRIED: ${processOf('function: my.act, retry: { attempts: 3, delay: 100ms, backoff: 2 }')}
  LIMITED: ${processOf('function: my.act, timeLimit: 500ms')}
  LIMITED_AND_RETRIED: ${processOf('function: my.act, cost: 5, timeLimit: 500ms, retry: { attempts: 2, delay: 1ms }')}
`);
await sql(`create table parent (id integer primary key);
  create table child (parent integer references parent deferrable initially deferred);
  create procedure commits() language plpgsql as 'begin commit; end'`);

async function launch(run, process = 'PLAIN') {
  const item = newItem('F');
  acts.set(item.itemKey, typeof run === 'function' ? { run } : run);
  await wf.engine.launchProcess({ ...item, process });
  await wf.engine.settled(item);
  return item;
}

const errorOf = async (item) => (await node(item, 'WORK')).error;

describe('result strings', () => {
  test.each([
    ['COMPLETE:Y', 'COMPLETE:Y'],
    ['complete:y', 'COMPLETE:Y'],
    ['Y', 'COMPLETE:Y'],
    ['COMPLETE', 'COMPLETE'],
    ['', 'COMPLETE'],
    [undefined, 'COMPLETE'],
    ['NOTIFIED', 'NOTIFIED'],
    ['WAITING', 'WAITING'],
    ['DEFERRED:2999/01/31 17:00:00', 'DEFERRED'],
    ['ERROR:NO_BUDGET', 'ERROR:NO_BUDGET'],
    ['DEFERRED:soon', 'ERROR:#EXCEPTION'],
    [true, 'ERROR:#EXCEPTION'],
  ])('E16 E17 E19 %j leaves the node %s', async (returned, expected) => {
    expect((await nodes(await launch(() => returned))).WORK).toBe(expected);
  });

  test('E19 NOTIFIED records an id and a user, and completeActivity goes on without running the function', async () => {
    const item = await launch((context) => traced(context).then(() => 'NOTIFIED:77:MANAGER'));
    expect(await node(item, 'WORK')).toMatchObject({ nid: 77, assignedUser: 'MANAGER' });
    await wf.engine.completeActivity({ ...item, activity: 'work', result: 'y' });
    expect([(await wf.engine.settled(item)).result, await trace(item)]).toEqual(['Y', ['WORK']]);
  });

  test('E19 DEFERRED with a date calls the function again, not before it, under a new idempotency key', async () => {
    const calls = [];
    const item = await launch(async ({ db, idempotencyKey }) => {
      const [{ now }] = (await db.query('select clock_timestamp() as now')).rows;
      return calls.push({ now, idempotencyKey }) === 1 ? `DEFERRED:${new Date(+now + 700).toISOString()}` : 'Y';
    });
    expect((await stack.finished(item)).result).toBe('Y');
    expect(calls[1].now - calls[0].now).toBeGreaterThanOrEqual(700);
    expect(calls[1].idempotencyKey).not.toBe(calls[0].idempotencyKey);
  });

  test('E20 a returned ERROR undoes nothing', async () => {
    expect(await trace(await launch((context) => traced(context).then(() => 'ERROR:X')))).toEqual(['WORK']);
  });
});

describe('the context', () => {
  test('E5 attributes are read and written without waiting, in any case, and numbers keep their digits', async () => {
    let seen = null;
    const item = await launch(({ attributes }) => {
      attributes.set('number', 12345678901234567890n);
      attributes.set('When', '2030-01-31');
      attributes.set('WHO', 'manager');
      seen = [attributes.get('NUMBER'), attributes.get('when'), attributes.has('TEXT'), attributes.has('OTHER')];
    });
    expect(seen).toEqual(['12345678901234567890', new Date('2030-01-31T00:00Z'), true, false]);
    expect(await wf.engine.getItemAttributes(item)).toEqual({
      TEXT: null,
      NUMBER: seen[0],
      WHEN: seen[1],
      WHO: 'MANAGER',
    });
  });

  test.each([
    ['NUMBER', 'many', 'WFENG_ATTR_VALUE'],
    ['TEXT', 'more than ten', 'WFENG_ATTR_VALUE'],
    ['WHO', 'NOBODY', 'WF_INVALID_ROLE'],
    ['OTHER', 'x', 'WFENG_ITEM_ATTR'],
  ])('E55 setting %s to "%s" fails the function with %s, and undoes its work', async (name, value, code) => {
    const item = await launch((context) => traced(context).then(() => context.attributes.set(name, value)));
    expect([(await errorOf(item)).name, await trace(item)]).toEqual([code, []]);
  });

  test('E7 params take the node over the activity, and follow their item attribute at each read', async () => {
    const seen = [];
    const item = await launch(({ params, attributes }) => {
      seen.push({ ...params });
      attributes.set('NUMBER', 6);
      seen.push(params.linked);
    }, 'PARAMS');
    expect(seen).toEqual([{ FIXED: '1.50', REPLACED: 'from the node', LINKED: '5', EMPTY: null }, '6']);

    const work = { ...item, activity: 'PARAMS:WORK' };
    expect(await wf.engine.getActivityAttributes(work)).toEqual({ ...seen[0], LINKED: '6' });
    expect(await wf.engine.getActivityAttr({ ...work, name: 'fixed' })).toBe('1.50');
    expect(await wf.engine.getActivityAttr({ ...work, name: 'NONE', ignoreNotFound: true })).toBeNull();
    await expect(wf.engine.getActivityAttr({ ...work, name: 'NONE' })).rejects.toMatchObject({
      code: 'WFENG_ACTIVITY_ATTR',
    });
    expect(await wf.engine.getActivityAttrInfo({ ...work, name: 'FIXED' })).toEqual({ type: 'number', format: null });
  });

  test("wf works inside the step's transaction, and sees the same attributes", async () => {
    const [kept, lost] = [newItem('F'), newItem('F')];
    const seen = [];
    await launch(async ({ wf: inside, attributes, itemType, itemKey }) => {
      attributes.set('TEXT', 'mine');
      seen.push(await inside.engine.getItemAttr({ itemType, itemKey, name: 'TEXT' }));
      await inside.engine.addItemAttr({ itemType, itemKey, name: 'ADDED', value: 3 });
      seen.push(attributes.get('ADDED'));
      await inside.engine.launchProcess({ ...kept, process: 'PLAIN' });
    });
    await launch(({ wf: inside }) =>
      inside.engine.launchProcess({ ...lost, process: 'PLAIN' }).then(() => Promise.reject(new Error('No'))),
    );
    expect(seen).toEqual(['mine', '3']);
    expect((await wf.engine.settled(kept)).status).toBe('COMPLETE');
    await expect(wf.engine.itemStatus(lost)).rejects.toMatchObject({ code: 'WFENG_ITEM' });
  });

  test('a function can abort its own item, which takes effect before its successors', async () => {
    const item = await launch(({ wf: inside, itemType, itemKey }) =>
      inside.engine.abortProcess({ itemType, itemKey }).then(() => 'Y'),
    );
    expect(await nodes(item)).toEqual({ PLAIN: 'COMPLETE:#FORCE', WORK: 'COMPLETE:Y' });
  });

  test('db is taken away when the function ends', async () => {
    let kept = null;
    await launch(({ db }) => {
      kept = db;
    });
    await expect(kept.query('select 1')).rejects.toMatchObject({ code: 'WFENG_FUNCTION_ENDED' });
  });
});

describe('transactions', () => {
  test.each(['commit', 'select 1; /* quietly */ COMMIT;', 'rollback', 'end', 'call commits()'])(
    'E20 E60 "%s" is refused, even if the function catches that',
    async (statement) => {
      const item = await launch((context) =>
        traced(context)
          .then(() => context.db.query(statement).catch(() => undefined))
          .then(() => 'Y'),
      );
      expect([(await errorOf(item)).name, await trace(item)]).toEqual(['WFENG_COMMIT_INSIDE', []]);
    },
  );

  test('E20 savepoints are allowed, and so are those words as text', async () => {
    const item = await launch(async (context) => {
      await context.db.query("savepoint mine; insert into trace (item_key, entry) values ('x', '; commit')");
      await traced(context, 'undone');
      await context.db.query('rollback to savepoint mine; do $$ begin perform 1; end $$');
      await traced(context, 'kept');
    });
    expect(await trace(item)).toEqual(['kept']);
  });

  test('a write on a connection of its own survives the rollback', async () => {
    const item = await launch((context) =>
      traced({ ...context, db: stack.pool }, 'survives').then(() => Promise.reject(new Error('No'))),
    );
    expect(await trace(item)).toEqual(['survives']);
  });

  test.each([
    [
      'an SQL error that it swallowed',
      ({ db }) =>
        db.query('select 1 / 0').then(
          () => 'Y',
          () => 'Y',
        ),
      '22012',
    ],
    ['a deferred constraint', ({ db }) => db.query('insert into child values (1)').then(() => 'Y'), '23503'],
  ])('E31 %s is the failure of the function', async (_, run, name) => {
    expect((await errorOf(await launch(run))).name).toBe(name);
  });
});

describe('failures', () => {
  test('E31 E59 a named error gives its name, its message with tokens, and the context it passed through', async () => {
    const errors = defineErrors({ NO_MANAGER: '&USER has no manager in &ORG.' });
    const item = await launch(() => {
      throw addContext(
        addContext(errors.NO_MANAGER({ user: 'CLERK', ORG: 7 }), 'people.managerOf', 'CLERK'),
        'req.route',
        1,
        'b',
      );
    });
    expect(await errorOf(item)).toEqual({
      name: 'NO_MANAGER',
      message: 'CLERK has no manager in 7.',
      stack: expect.stringMatching(/^people\.managerOf\(CLERK\)\nreq\.route\(1, b\)\nFunctionError: CLERK/),
    });
  });

  test.each([[undefined], ['text with a \0 and half a pair \ud83d'], [Object.create(null)]])(
    'whatever is thrown is recorded: %j',
    async (thrown) => {
      expect((await wf.engine.itemStatus(await launch(() => Promise.reject(thrown)))).status).toBe('ERROR');
    },
  );

  test('a missing function is named, with the fix', async () => {
    expect(await errorOf(await launch({}, 'MISSING'))).toMatchObject({
      name: 'WFENG_FUNCTION_MISSING',
      message:
        'There is no function my.acts. Add it to the functions module, or did you mean My.Act? Or create the procedure ' +
        'my.acts(itemtype text, itemkey text, actid bigint, funcmode text, inout resultout text).',
    });
  });

  test('E18 retry calls CANCEL, RETRY and RUN, and #NOSKIP refuses a skip', async () => {
    const results = ['ERROR:ONCE', 'Y'];
    const item = await launch({
      run: (context) => traced(context, 'run').then(() => results.shift()),
      cancel: (context) => traced(context, 'cancel'),
      retry: (context) => traced(context, 'retry'),
      skip: () => '#NOSKIP',
    });
    await wf.engine.handleError({ ...item, activity: 'WORK', command: 'SKIP', result: 'Y' });
    await expect(wf.engine.settled(item)).rejects.toMatchObject({ code: 'WFENG_NOSKIP' });
    await wf.engine.handleError({ ...item, activity: 'WORK', command: 'RETRY' });
    expect((await wf.engine.settled(item)).result).toBe('Y');
    expect(await trace(item)).toEqual(['run', 'cancel', 'retry', 'run']);
  });
});

describe('retries and time limits', () => {
  test('a function is tried again after growing delays, with one idempotency key, and success leaves no error', async () => {
    const tries = [];
    const item = await launch(async (context) => {
      await traced(context);
      const [{ now }] = (await context.db.query('select clock_timestamp() as now')).rows;
      if (tries.push({ now, key: context.idempotencyKey }) < 3) throw new Error('Not yet');
      return 'Y';
    }, 'RETRIED');
    expect((await stack.finished(item)).result).toBe('Y');
    expect([tries[1].now - tries[0].now >= 95, tries[2].now - tries[1].now >= 195]).toEqual([true, true]);
    expect([new Set(tries.map(({ key }) => key)).size, await trace(item), await errorOf(item)]).toEqual([
      1,
      ['WORK'],
      null,
    ]);
  });

  test.each([
    [3, new Error('Never')],
    [1, defineErrors({ FINAL: 'Never' }).FINAL()],
  ])('it counts as failed after %i of its tries when it throws %s', async (expected, error) => {
    let tries = 0;
    const item = await launch(() => Promise.reject(++tries && error), 'RETRIED');
    await expect.poll(() => wf.engine.itemStatus(item)).toEqual({ status: 'ERROR', result: '#EXCEPTION' });
    expect(tries).toBe(expected);
  });

  test.each([
    ['in JavaScript', 'LIMITED', 1, () => gate().pass()],
    ['in a query', 'LIMITED', 1, ({ db }) => db.query('select pg_sleep(600)')],
    ['in the background', 'LIMITED_AND_RETRIED', 2, ({ db }) => db.query('select pg_sleep(600)')],
  ])(
    'a function that hangs %s fails at its time limit, and its connection is freed',
    async (_, process, tries, hang) => {
      const signals = [];
      const item = await launch(
        (context) => signals.push(context.signal) && traced(context).then(() => hang(context)),
        process,
      );
      await expect.poll(() => wf.engine.itemStatus(item)).toMatchObject({ status: 'ERROR' });
      expect([(await errorOf(item)).name, await trace(item)]).toEqual(['WFENG_TIME_LIMIT', []]);
      expect(signals.map(({ aborted }) => aborted)).toEqual(Array(tries).fill(true));
      await expect.poll(() => sql("select 1 from pg_locks where relation = 'trace'::regclass")).toEqual([]);
    },
  );
});
