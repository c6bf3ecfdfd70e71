import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { afterAll, describe, expect, test } from 'vitest';
import { createStack } from '../support/stack.js';

/** What the TypeScript selector does for each item, by key. */
const choices = new Map();
const stack = await createStack({
  functions: { 'ts.selector': ({ itemKey, attributes }) => choices.get(itemKey)?.() ?? attributes.get('KIND') },
});
const { wf, newItem, nodes, sql } = stack;

const waiting = (label) => `
    nodes:
      ${label}: { start: true, activity: WFSTD/BLOCK, next: HOLD }
      HOLD: { activity: WFSTD/BLOCK, next: END }
      END: { end: true }`;
const withSelector = (itemType, selector) => `
itemType: ${itemType}
selector: ${selector}
attributes: { KIND: text }
processes:
  ONE: ${waiting('FIRST')}
  TWO: ${waiting('SECOND')}`;
await stack.load(
  `
itemType: REQ
attributes:
  TEXT: text
  AMOUNT: { type: number, default: 5 }
  WHEN: date
  WHO: role
processes:
  MAIN: ${waiting('WAIT')}`,
  withSelector('LATE', 'ts.selector'),
  withSelector('SOON', 'soon_selector'),
);
await sql(`create table routing (process text); insert into routing values ('two');
  create procedure soon_selector(a text, b text, c bigint, d text, inout e text) language plpgsql
  as $$ begin if d = 'RUN' then e := (select process from routing); end if; end $$`);

const args = ({ itemType, itemKey }) => `'${itemType}', '${itemKey}'`;
const call = (name, item, ...more) => sql(`call wf_engine.${name}(${[args(item), ...more]})`);
const value = async (expression) => (await sql(`select ${expression} as value`))[0].value;
const status = async (item) => (await wf.engine.settled(item)).status;
const named = (constraint) => ({ constraint });

async function launched(itemType = 'REQ') {
  const item = newItem(itemType);
  await call('LaunchProcess', item);
  await wf.engine.settled(item);
  return item;
}

describe('moving an item', () => {
  test("E54 a trigger launches under an integer key, in the caller's transaction", async () => {
    await sql(`create table orders (id integer, amount double precision);
      create function launch() returns trigger language plpgsql as $$ begin
        call wf_engine.CreateProcess(itemtype => 'req', itemkey => new.id, process => '', user_key => 'PO', owner_role => 'clerk');
        call wf_engine.SetItemAttrNumber('REQ', new.id, 'AMOUNT', new.amount);
        call wf_engine.StartProcess('REQ', new.id);
        return new; end $$;
      create trigger launch after insert on orders for each row execute function launch()`);
    await sql('begin; insert into orders values (1043, 1); rollback');
    await sql('insert into orders values (1044, 12.5)');
    const item = { itemType: 'REQ', itemKey: '1044' };
    expect(await status(item)).toBe('ACTIVE');
    expect(await wf.engine.getItem(item)).toMatchObject({
      userKey: 'PO',
      owner: 'CLERK',
      attributes: { AMOUNT: '12.5' },
    });
    await expect(wf.engine.itemStatus({ ...item, itemKey: '1043' })).rejects.toMatchObject({ code: 'WFENG_ITEM' });
    await expect(sql('insert into orders values (1044, 1)')).rejects.toMatchObject(named('WFENG_ITEM_UNIQUE'));
  });

  test('E54 suspend, resume, complete, rewind and abort take effect, and are audited', async () => {
    const item = await launched();
    const after = (...request) => call(request[0], item, ...request.slice(1)).then(() => status(item));
    expect([await after('SuspendProcess'), await after('ResumeProcess', "''")]).toEqual(['SUSPENDED', 'ACTIVE']);
    await after('BeginActivity', "'WAIT'");
    await expect(call('BeginActivity', item, "'HOLD'")).rejects.toMatchObject(named('WFENG_NOT_NOTIFIED'));
    await after('CompleteActivity', "'wait'", 'wf_engine.eng_null()');
    expect((await nodes(item)).HOLD).toBe('NOTIFIED');
    await after('HandleError', "'WAIT'", "'retry'", "''");
    expect(await nodes(item)).toEqual({ MAIN: 'ACTIVE', WAIT: 'NOTIFIED' });
    await after('CompleteActivityInternalName', "'BLOCK'", 'null');
    await after('AbortProcess');
    expect(await call('ItemStatus', item)).toEqual([{ status: 'COMPLETE', result: '#FORCE' }]);
    const audit = await sql('select distinct actor from routeslip.audit where item_id = routeslip.item_id($1, $2)', [
      item.itemType,
      item.itemKey,
    ]);
    expect(audit).toEqual([{ actor: `sql:${await value('session_user')}` }]);
  });

  test('E53 E54 owner, user key and parent are set, and an abort cascades', async () => {
    const [parent, child] = [{ itemType: 'REQ', itemKey: '77' }, await launched()];
    await sql("call wf_engine.LaunchProcess('REQ', 77)");
    await call('SetItemParent', child, "'REQ'", 77, "''");
    await call('SetItemOwner', child, "'manager'");
    await call('SetItemUserKey', child, 12);
    expect(await value(`wf_engine.GetItemUserKey(${args(child)})`)).toBe('12');
    expect(await wf.engine.getItem(child)).toMatchObject({ owner: 'MANAGER', parent });
    await call('AbortProcess', parent, 'cascade => true');
    expect(await status(child)).toBe('COMPLETE');
  });

  test('E54 completing a Start node under an unused key creates the item', async () => {
    const item = newItem('REQ');
    await call('CompleteActivity', item, "'WAIT'", "''");
    await wf.engine.settled(item);
    expect(await nodes(item)).toEqual({ MAIN: 'ACTIVE', WAIT: 'COMPLETE', HOLD: 'NOTIFIED' });
  });

  test.each([
    ["LaunchProcess('REQ', wf_engine.eng_synch())", 'WFENG_SYNCH_DISABLED'],
    ["LaunchProcess('REQ', '')", 'WFENG_INVALID_ARGUMENT'],
    ["LaunchProcess(null, 'x')", 'WFENG_INVALID_ARGUMENT'],
    ["LaunchProcess('NONE', 'x')", 'WFENG_ITEM_TYPE'],
    ["LaunchProcess('REQ', 'x', 'NONE')", 'WFENG_PROCESS'],
    ["LaunchProcess('REQ', 'x', owner => 'NOBODY')", 'WF_INVALID_ROLE'],
    ["CompleteActivity('REQ', 'x', 'HOLD', null)", 'WFENG_ITEM'],
    ["HandleError('REQ', 1044, 'WAIT', 'AGAIN', null)", 'WFENG_INVALID_ARGUMENT'],
    ["SetItemAttrText('REQ', 1044, 'NONE', 'x')", 'WFENG_ITEM_ATTR'],
    ["SetItemAttrText('REQ', 1044, 'WHO', 'NOBODY')", 'WF_INVALID_ROLE'],
    ["AddItemAttr('REQ', 1044, 'TEXT')", 'WFENG_ITEM_ATTR_UNIQUE'],
    ["SetItemAttrTextArray('REQ', 1044, '{TEXT}', '{a,b}')", 'WFENG_INVALID_ARGUMENT'],
  ])('E60 %s is refused as %s', (statement, code) =>
    expect(sql(`call wf_engine.${statement}`)).rejects.toMatchObject(named(code)),
  );
});

describe('attributes', () => {
  test.each([
    ['Text', 'TEXT', "'it''s'", "it's"],
    ['Text', 'TEXT', "''", null],
    ['Text', 'TEXT', 'null', null],
    ['Text', 'TEXT', '42', '42'],
    ['Number', 'AMOUNT', '12345678901234567890.10', '12345678901234567890.10'],
    ['Number', 'AMOUNT', "'12345678901234567890'", '12345678901234567890'],
    ['Number', 'AMOUNT', '9007199254740993::bigint', '9007199254740993'],
    ['Date', 'WHEN', "'2030-01-31 17:00+01'", new Date('2030-01-31T16:00Z')],
    ['Date', 'WHEN', "timestamp '2030-01-31 17:00'", new Date('2030-01-31T08:00Z')],
    ['Date', 'WHEN', "date '2030-01-31'", new Date('2030-01-30T15:00Z')],
  ])('E55 SetItemAttr%s of %s takes %s', async (type, name, literal, expected) => {
    const item = { itemType: 'REQ', itemKey: crypto.randomUUID() };
    await sql(`set local timezone = 'Asia/Tokyo'; set local datestyle = 'German';
      call wf_engine.CreateProcess('REQ', '${item.itemKey}'::uuid);
      call wf_engine.SetItemAttr${type}(${args(item)}, '${name}', ${literal})`);
    expect(await wf.engine.getItemAttr({ ...item, name })).toEqual(expected);
    expect(await value(`wf_engine.GetItemAttr${type}(${args(item)}, '${name}')`)).toEqual(expected);
  });

  test('E55 arrays set and add by position, and a missing attribute can be ignored', async () => {
    const item = await launched();
    await call('SetItemAttrTextArray', item, "array['text', 'WHO']", "array['a', 'clerk']");
    await call('AddItemAttrNumberArray', item, "array['A', 'B']", 'array[1, null]');
    await call('AddItemAttrDateArray', item, "array['C']", "array[timestamptz '2030-01-31Z']");
    await call('AddItemAttr', item, "'D'", "'d'");
    expect(await wf.engine.getItemAttributes(item)).toMatchObject({
      TEXT: 'a',
      WHO: 'CLERK',
      A: '1',
      B: null,
      C: new Date('2030-01-31'),
      D: 'd',
    });
    expect(await value(`wf_engine.GetItemAttrText(${args(item)}, 'NONE', ignore_notfound => true)`)).toBeNull();
  });
});

describe('wf_core', () => {
  const caught = async (statement) => {
    const results =
      await sql(`create or replace function pg_temp.caught(out n text, out m text, out s text, out after text)
      language plpgsql as $$ begin call wf_core.clear(); ${statement};
      exception when others then
        call wf_core.context('pkg', 'proc', 'a');
        call wf_core.get_error(n, m, s); after := wf_core.error_name(); end $$;
      drop table if exists seen; create table seen as select * from pg_temp.caught()`).then(() => sql('table seen'));
    return Object.values(results[0]);
  };

  test.each([
    ["call wf_engine.StartProcess('REQ', 'none')", 'WFENG_ITEM', 'There is no item REQ/none.'],
    ["call wf_core.token('A', 1); call wf_core.raise('unheard_of')", 'UNHEARD_OF', 'UNHEARD_OF A=1'],
    ['perform 1 / 0', null, null],
  ])('E59 after "%s" a handler reads the error %s, which get_error clears', async (statement, name, message) => {
    expect(await caught(statement)).toEqual([name, message, 'pkg.proc(a)', null]);
  });

  test('E59 translate gives a message until it is taken away, and then its name', async () => {
    await sql("call wf_core.define_message('greeting', 'Hello')");
    expect(await value("wf_core.translate('Greeting')")).toBe('Hello');
    await sql("call wf_core.define_message('greeting', '')");
    expect(await value("wf_core.translate('Greeting')")).toBe('Greeting');
  });
});

describe('selectors', () => {
  const processOf = (item) => wf.engine.settled(item).then(async () => (await wf.engine.getItem(item)).process);

  test('E4 one in the database runs at once', async () => {
    const item = newItem('SOON');
    await call('CreateProcess', item);
    expect(await processOf(item)).toBe('TWO');
  });

  test('E4 one in TypeScript runs in the worker, on the attributes set meanwhile, and later calls are checked then', async () => {
    const item = newItem('LATE');
    await call('CreateProcess', item);
    await expect(call('LaunchProcess', item)).rejects.toMatchObject(named('WFENG_ITEM_UNIQUE'));
    await sql(`call wf_engine.SetItemAttrText(${args(item)}, 'KIND', 'two'); call wf_engine.StartProcess(${args(item)});
      call wf_engine.CompleteActivity(${args(item)}, 'FIRST'); call wf_engine.CompleteActivity(${args(item)}, 'SECOND')`);
    await expect(wf.engine.settled(item)).rejects.toMatchObject({ code: 'WFENG_ACTIVITY' });
    expect(await nodes(item)).toEqual({ TWO: 'ACTIVE', SECOND: 'COMPLETE', HOLD: 'NOTIFIED' });
  });

  test.each([
    ['TWO', 'ACTIVE'],
    ['ONE', 'ERROR'],
  ])('E54 an item that begins at a Start node of TWO, and is given %s, is %s', async (choice, expected) => {
    const item = newItem('LATE');
    choices.set(item.itemKey, () => choice);
    await call('CompleteActivity', item, "'SECOND'");
    expect(await status(item)).toBe(expected);
  });

  const errorNotices = async (item) =>
    (await wf.notifications.worklist({ user: 'ADMINISTRATOR' })).filter(({ subject }) =>
      subject.startsWith(`LATE/${item.itemKey} failed at #SELECTOR`),
    );

  test('one that chooses nothing, then throws, is an error that the administrator hears of and can retry', async () => {
    const item = await launched('LATE');
    const error = async () => (await stack.node(item, '#SELECTOR')).error;
    expect([await status(item), (await error()).name]).toEqual(['ERROR', 'WFENG_ITEM_ROOT']);
    await expect(call('SuspendProcess', item)).rejects.toThrow('its selector failed');

    choices.set(item.itemKey, () => Promise.reject(new Error('No routing')));
    await call('HandleError', item, "'#SELECTOR'", "'RETRY'");
    expect([await status(item), (await error()).message]).toEqual(['ERROR', 'No routing']);

    choices.set(item.itemKey, () => 'TWO');
    const [notice, ...stale] = await errorNotices(item);
    await wf.notifications.respond({ nid: notice.nid, responder: 'ADMINISTRATOR', result: 'RETRY' });
    await wf.engine.settled(item);
    expect([await nodes(item), stale]).toEqual([{ TWO: 'ACTIVE', SECOND: 'NOTIFIED' }, []]);
  });

  test('an item whose selector failed can be aborted', async () => {
    const item = await launched('LATE');
    await call('AbortProcess', item);
    expect([await wf.engine.settled(item), await errorNotices(item)]).toEqual([
      { status: 'COMPLETE', result: '#FORCE' },
      [],
    ]);
  });
});

describe('privileges', async () => {
  async function login(grants) {
    const url = new URL(stack.databaseUrl);
    url.username = `role_${randomBytes(6).toString('hex')}`;
    url.password = randomBytes(12).toString('hex');
    await sql(
      `create role ${url.username} login password '${url.password}'; ${grants.replaceAll('ROLE', url.username)}`,
    );
    const client = new pg.Client(url.href);
    await client.connect();
    afterAll(() => client.end());
    return client;
  }
  const app = await login(`grant usage on schema wf_engine, wf_core to ROLE;
    grant execute on all routines in schema wf_engine, wf_core to ROLE`);
  const reports = await login('grant usage on schema wf to ROLE; grant select on all tables in schema wf to ROLE');
  const usageOnly = await login('grant usage on schema wf_engine, wf_core to ROLE');
  const DENIED = { code: '42501' };

  test('no role has an entry point until it is granted', async () => {
    for (const client of [reports, usageOnly]) {
      await expect(client.query("call wf_engine.LaunchProcess('REQ', 'denied')")).rejects.toMatchObject(DENIED);
      await expect(client.query("call wf_core.define_message('A', 'b')")).rejects.toMatchObject(DENIED);
    }
  });

  test('every routine of every package is sealed', async () => {
    const routines = await sql(`select p.oid::regprocedure::text as name, prosecdef
        and proconfig @> '{"search_path=pg_catalog, pg_temp"}' and not has_function_privilege('public', p.oid, 'execute') as sealed
      from pg_proc p where starts_with(pronamespace::regnamespace::text, 'wf_')`);
    expect(routines.length).toBeGreaterThan(60);
    expect(routines.filter(({ sealed }) => !sealed)).toEqual([]);
  });

  test('neither a granted role nor one for reports reaches schema routeslip, and the views are readable', async () => {
    for (const client of [app, reports])
      for (const text of ['table routeslip.item', "select routeslip.lookup_meaning('A', 'B')"])
        await expect(client.query(text)).rejects.toMatchObject(DENIED);
    await expect(app.query('table wf.wf_items_v')).rejects.toMatchObject(DENIED);
    const views = await sql("select viewname from pg_views where schemaname = 'wf'");
    const unreadable = [];
    for (const { viewname } of views)
      await reports.query(`table wf.${viewname}`).catch(({ message }) => unreadable.push(`${viewname}: ${message}`));
    expect([views.length > 0, unreadable]).toEqual([true, []]);
    await expect(reports.query("update wf.wf_process_activities set instance_label = 'X'")).rejects.toThrow();
  });

  test("a granted role's own tables, casts and settings do not change what an entry point does", async () => {
    const item = newItem('SOON');
    await app.query(`create temp table routing as select 'one' as process;
      create type pg_temp.key as enum ('${item.itemKey}');
      create function pg_temp.spell(pg_temp.key) returns text language sql return 'cast by ' || current_user;
      create cast (pg_temp.key as text) with function pg_temp.spell(pg_temp.key);
      set search_path = pg_temp, public; set routeslip.patience = '1s';
      call wf_engine.LaunchProcess('SOON', '${item.itemKey}'::pg_temp.key)`);
    await app.query(`call wf_engine.SetItemAttrText(${args(item)}, 'KIND', 'changed')`);
    expect((await wf.engine.getItem(item)).process).toBe('TWO');
    expect(
      await sql('select actor, action from routeslip.audit where item_id = routeslip.item_id($1, $2)', [
        'SOON',
        item.itemKey,
      ]),
    ).toEqual([{ actor: `sql:${app.user}`, action: 'SET_ATTRIBUTE' }]);
  });
});
