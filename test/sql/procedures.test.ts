import { describe, expect, test } from 'vitest';
import { onPool } from '../../src/db/database.js';
import { checkFunctions } from '../../src/doctor/functions.js';
import { notPorted } from '../../src/index.js';
import { createStack, traced } from '../support/stack.js';

const stack = await createStack({
  functions: {
    'both.ways': () => 'FROM_TYPESCRIPT',
    'left.blank': notPorted('left.blank'),
    'ts.context': async (context) => traced(context, (await context.db.query('show app.org')).rows[0]['app.org']),
  },
});
const { wf, newItem, node, nodes, trace, sql } = stack;

const ARGUMENTS = 'itemtype text, itemkey text, actid bigint, funcmode text, inout resultout text';
const procedure = (name, body, args = ARGUMENTS) =>
  sql(`create or replace procedure ${name}(${args}) language plpgsql as $body$ ${body} $body$`);
const note = (entry) => `insert into trace (item_key, entry) values (itemkey, ${entry});`;

const processOf = (fields) => `
    nodes:
      WORK: { start: true, ${fields}, next: END }
      END: { end: true }`;
const NAMES = {
  PLAIN: 'My_Pkg.Act',
  BARE: 'BARE_ONE',
  OWNED: 'APPS.MY_PKG.ACT',
  PREFIXED: 'FLAT.ACT',
  QUOTED: 'MIXED.CASED',
  SHAPE: 'my_pkg.shape',
  LATER: 'my_pkg.later',
  BOTH: 'both.ways',
  BLANK: 'left.blank',
  ODD: "my_pkg.act(); drop table trace; --'",
  OURS: 'routeslip.sql_actor',
};
await stack.load(
  `
itemType: P
attributes:
  TEXT: { maxLength: 10 }
  COUNT: { type: number, default: 0 }
  WHEN: date
messages:
  ASK: { subject: Well?, result: WFSTD_APPROVAL }
activities:
  WITH_PARAMS:
    function: my_pkg.act
    params:
      FIXED: { type: number, default: 1.50 }
      REPLACED: { default: from the activity }
      LINKED: { type: number, default: { attribute: COUNT } }
      DAY: { type: date, format: DD-MON-RRRR, default: 2030-01-31 }
processes:
${Object.entries(NAMES)
  .map(([label, name]) => `  ${label}: ${processOf(`function: ${JSON.stringify(name)}`)}`)
  .join('\n')}
  PARAMS: ${processOf('activity: WITH_PARAMS, params: { REPLACED: from the node }')}
  LIMITED: ${processOf('function: my_pkg.act, timeLimit: 500ms')}
  COSTLY: ${processOf('function: my_pkg.act, cost: 5')}
  HOOKED: ${processOf('message: ASK, performer: APPROVERS, function: my_pkg.act')}
  ONWARD:
    nodes:
      WORK: { start: true, function: my_pkg.act, next: ASK }
      ASK: { message: ASK, performer: { attribute: TEXT }, next: END }
      END: { end: true }
`,
  `
itemType: S
selector: my_pkg.selector
attributes: { KIND: text }
processes:
  ONE: ${processOf('function: ts.context')}
  TWO: ${processOf('function: ts.context')}
`,
);
await sql('create schema my_pkg; create schema "Mixed"; create schema "both"; create schema "left"');

/** Launches an item whose function has this body in mode RUN. */
async function run(body, process = 'PLAIN', fields = {}) {
  await procedure('my_pkg.act', `begin if funcmode <> 'RUN' then return; end if; ${body} end`);
  return stack.launch('P', { process, ...fields });
}
const errorOf = async (item) => (await node(item, 'WORK')).error;
const resultOf = async (process) => (await nodes(await stack.launch('P', { process }))).WORK;

describe('finding the procedure', () => {
  test.each([
    ['PLAIN', 'my_pkg.act'],
    ['OWNED', 'my_pkg.act'],
    ['BARE', 'bare_one'],
    ['PREFIXED', 'flat_act'],
    ['QUOTED', '"Mixed"."Cased"'],
    ['BLANK', '"left".blank'],
  ])('E17 process %s calls %s', async (process, name) => {
    await procedure(name, `begin resultout := 'COMPLETE:${process}'; end`);
    expect(await resultOf(process)).toBe(`COMPLETE:${process}`);
  });

  test.each([
    ['procedure', '(a varchar, b varchar, c numeric, d varchar, out e varchar)', "e := 'Y'"],
    ['procedure', '(a char, b text, c double precision, d text, inout e text)', "e := case a when 'P' then 'Y' end"],
    ['function', '(a text, b text, c integer, d text, out e text)', "e := 'Y'"],
    ['function', '(a text, b text, c bigint, d text, inout e text)', "e := 'Y'"],
    ['function', '(a text, b text, c bigint, d text) returns varchar', "return 'Y'"],
  ])('E17 a %s %s will do', async (kind, signature, statement) => {
    await sql(`drop routine if exists my_pkg.shape;
      create ${kind} my_pkg.shape${signature} language plpgsql as $$ begin ${statement}; end $$`);
    expect(await resultOf('SHAPE')).toBe('COMPLETE:Y');
  });

  test('a TypeScript handler comes first', async () => {
    await procedure('"both".ways', "begin resultout := 'FROM_SQL'; end");
    expect(await resultOf('BOTH')).toBe('COMPLETE:FROM_TYPESCRIPT');
  });

  test('one that is missing, misshapen or doubled is an error with its fix, and a retry finds the mended one', async () => {
    const item = await stack.launch('P', { process: 'LATER' });
    const retried = async () => {
      await wf.engine.handleError({ ...item, activity: 'WORK', command: 'RETRY' });
      await wf.engine.settled(item);
      return errorOf(item);
    };
    expect((await errorOf(item)).message).toBe(
      `There is no function my_pkg.later. Add it to the functions module. Or create the procedure my_pkg.later(${ARGUMENTS}).`,
    );
    await procedure('my_pkg.later', 'begin end', 'itemtype text');
    expect(await retried()).toMatchObject({
      name: 'WFENG_FUNCTION_SIGNATURE',
      message: expect.stringMatching(/as my_pkg.later\(IN itemtype text\). Create the procedure .* functions module/),
    });
    await procedure('my_pkg.later', 'begin end');
    await procedure('my_pkg.later', 'begin end', ARGUMENTS.replace('bigint', 'integer'));
    expect((await retried()).name).toBe('WFENG_FUNCTION_AMBIGUOUS');
    await sql('drop procedure my_pkg.later(text, text, integer, text, text)');
    expect([await retried(), (await wf.engine.itemStatus(item)).status]).toEqual([null, 'COMPLETE']);
  });

  test.each(['ODD', 'OURS'])('the name in process %s is only a name, and its node can be skipped', async (process) => {
    const item = await stack.launch('P', { process });
    expect([(await errorOf(item)).name, await trace(item)]).toEqual(['WFENG_FUNCTION_MISSING', []]);
    await wf.engine.handleError({ ...item, activity: 'WORK', command: 'SKIP' });
    expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
  });

  test('doctor counts a procedure as present', async () => {
    const lacking = async () => Number(/name (\d+)/.exec((await checkFunctions(onPool(stack.pool), {})).message)[1]);
    const before = await lacking();
    await procedure('my_pkg.selector', 'begin end');
    expect(await lacking()).toBe(before - 1);
  });
});

describe('running it', () => {
  test('E18 it is called in every mode, with the id of its node', async () => {
    await procedure(
      'my_pkg.act',
      `begin ${note("funcmode || ' ' || wf_engine.GetActivityLabel(actid)")}
       resultout := case funcmode when 'RUN' then 'ERROR:NO' when 'SKIP' then wf_engine.eng_noskip() end; end`,
    );
    const item = await stack.launch('P', { process: 'PLAIN' });
    await wf.engine.handleError({ ...item, activity: 'WORK', command: 'SKIP' });
    await expect(wf.engine.settled(item)).rejects.toMatchObject({ code: 'WFENG_NOSKIP' });
    await wf.engine.handleError({ ...item, activity: 'WORK', command: 'RETRY' });
    await wf.engine.settled(item);
    expect(await trace(item)).toEqual(['RUN', 'SKIP', 'CANCEL', 'RETRY', 'RUN'].map((mode) => `${mode} PLAIN:WORK`));
  });

  test('E55 it reads its own writes, an exception block undoes one, and the next node sees the rest', async () => {
    const item = await run(
      `call wf_engine.SetItemAttrText(itemtype, itemkey, 'text', 'MANAGER');
       begin call wf_engine.SetItemAttrText(itemtype, itemkey, 'TEXT', 'CLERK'); raise exception 'No';
       exception when others then null; end;
       call wf_engine.AddItemAttr(itemtype, itemkey, 'EXTRA', number_value => 1);
       call wf_engine.SetItemAttrNumber(itemtype, itemkey, 'EXTRA', wf_engine.GetItemAttrNumber(itemtype, itemkey, 'EXTRA') + 1);
       ${note("wf_engine.GetItemAttrText(itemtype, itemkey, 'TEXT')")}`,
      'ONWARD',
    );
    expect([await trace(item), (await node(item, 'ASK')).assignedUser]).toEqual([['MANAGER'], 'MANAGER']);
    expect(await wf.engine.getItemAttr({ ...item, name: 'EXTRA' })).toBe('2');
  });

  test('E7 activity attributes take the node over the activity, follow their item attribute, and use their mask', async () => {
    const get = (type, name, more = '') =>
      `wf_engine.GetActivityAttr${type}(itemtype, itemkey, actid, '${name}'${more})`;
    const values = [get('Number', 'fixed'), get('Text', 'REPLACED'), get('Number', 'LINKED'), get('Text', 'DAY')];
    const item = await run(
      `call wf_engine.SetItemAttrNumber(itemtype, itemkey, 'COUNT', 6);
       ${note(`concat_ws('|', ${values}, ${get('Date', 'DAY')}::date, ${get('Text', 'NONE', ', true')})`)}`,
      'PARAMS',
    );
    expect(await trace(item)).toEqual(['1.50|from the node|6|31-JAN-2030|2030-01-31']);
    expect((await errorOf(await run(`perform ${get('Text', 'NONE')};`, 'PARAMS'))).name).toBe('WFENG_ACTIVITY_ATTR');
  });

  test("its session has the installation's time zone", async () => {
    await wf.engine.configure({ timeZone: 'Asia/Tokyo' });
    const item = await run("call wf_engine.SetItemAttrDate(itemtype, itemkey, 'WHEN', date '2030-01-31');").finally(
      () => wf.engine.configure({ timeZone: 'UTC' }),
    );
    expect(await wf.engine.getItemAttr({ ...item, name: 'WHEN' })).toEqual(new Date('2030-01-30T15:00Z'));
  });

  const blockedOn = (key) =>
    expect
      .poll(() => sql("select 1 from pg_locks where locktype = 'advisory' and objid = $1 and not granted", [key]))
      .toHaveLength(1);

  test.each(['PLAIN', 'COSTLY'])('in %s it holds up no caller, and loses no update made meanwhile', async (process) => {
    await procedure(
      'my_pkg.act',
      `begin call wf_engine.SetItemAttrNumber(itemtype, itemkey, 'COUNT', wf_engine.GetItemAttrNumber(itemtype, itemkey, 'COUNT') + 1);
       perform pg_advisory_xact_lock(4242); exception when others then null; end`,
    );
    const item = newItem('P');
    await stack.transaction(async (client) => {
      await client.query('select pg_advisory_xact_lock(4242)');
      await wf.engine.launchProcess({ ...item, process });
      await blockedOn(4242);
      await wf.engine.setItemAttr({ ...item, name: 'COUNT', value: 100 });
    });
    await wf.engine.settled(item);
    expect(await wf.engine.getItemAttr({ ...item, name: 'COUNT' })).toBe('101');
  });

  test('an item that a caller holds makes the step try again, whatever the procedure catches', async () => {
    const other = newItem('P');
    await wf.engine.createProcess({ ...other, process: 'PLAIN' });
    await sql('create sequence tries');
    await procedure(
      'my_pkg.act',
      `begin perform nextval('tries'); call wf_engine.SetItemAttrText('P', '${other.itemKey}', 'TEXT', 'set');
       exception when others then resultout := 'ERROR:SWALLOWED'; end`,
    );
    const item = newItem('P');
    await stack.transaction(async (client) => {
      await wf.using(client).engine.setItemUserKey({ ...other, userKey: 'held' });
      await wf.engine.launchProcess({ ...item, process: 'PLAIN' });
      await expect
        .poll(async () => Number((await sql('select last_value from tries'))[0].last_value))
        .toBeGreaterThan(1);
    });
    expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
    expect(await wf.engine.getItemAttr({ ...other, name: 'TEXT' })).toBe('set');
  });
});

describe('failures', () => {
  test.each([
    ['commit;', 'WFENG_COMMIT_INSIDE', 'PLAIN'],
    ['perform 1 / 0;', '22012', 'PLAIN'],
    ["call wf_engine.SetItemAttrText(itemtype, itemkey, 'TEXT', 'more than ten');", 'WFENG_ATTR_VALUE', 'PLAIN'],
    ["perform wf_engine.GetItemAttrText(itemtype, itemkey, 'NONE');", 'WFENG_ITEM_ATTR', 'PLAIN'],
    ['perform pg_sleep(600);', 'WFENG_TIME_LIMIT', 'LIMITED'],
  ])('E20 E31 "%s" is error %s, and undoes its work', async (statement, name, process) => {
    const work = `${note("'lost'")} call wf_engine.SetItemAttrNumber(itemtype, itemkey, 'COUNT', 9);`;
    const item = await run(`${work} ${statement}`, process);
    expect([(await errorOf(item)).name, await trace(item)]).toEqual([name, []]);
    expect(await wf.engine.getItemAttr({ ...item, name: 'COUNT' })).toBe('0');
  });

  test('E31 E59 wf_core gives the node its error name, message and stack', async () => {
    await sql("call wf_core.define_message('NO_MANAGER', '&USER has no manager in &ORG.')");
    await procedure(
      'my_pkg.manager_of',
      `begin call wf_core.token('user', who); call wf_core.token('ORG', 7); call wf_core.raise('NO_MANAGER');
       exception when others then call wf_core.context('my_pkg', 'manager_of', who); raise; end`,
      'who text',
    );
    const item = await run(`call my_pkg.manager_of('&ORG');
      exception when others then call wf_core.context('my_pkg', 'act', itemtype, itemkey, actid, funcmode); raise;`);
    const { error, activityId } = await node(item, 'WORK');
    expect([error.name, error.message]).toEqual(['NO_MANAGER', '&ORG has no manager in 7.']);
    expect(error.stack.split('\n')).toEqual([
      'my_pkg.manager_of(&ORG)',
      `my_pkg.act(P, ${item.itemKey}, ${activityId}, RUN)`,
      'PL/pgSQL function my_pkg.manager_of(text) line 1 at CALL',
      expect.stringMatching(/^PL\/pgSQL function my_pkg.act\(.*\) line 1 at CALL$/),
    ]);
  });
});

test('E42 E43 E45 a post-notification function reads the context, which is erased afterwards, and can veto', async () => {
  const context = ['nid', 'user', 'user_comment', 'recipient_role', 'user_key'].map(
    (name) => `wf_engine.context_${name}()`,
  );
  await procedure(
    'my_pkg.act',
    `begin ${note(`concat_ws(' ', funcmode, ${context})`)}
     if wf_engine.context_user() = 'DEPUTY' then resultout := 'ERROR:Not you.'; end if; end`,
  );
  const item = await stack.launch('P', { process: 'HOOKED', userKey: 'K' });
  const [{ nid }] = await stack.notifications(item);
  await expect(wf.notifications.respond({ nid, responder: 'DEPUTY', result: 'APPROVED' })).rejects.toThrow('Not you.');
  await stack.transaction(async (client) => {
    await wf.using(client).notifications.respond({ nid, responder: 'MANAGER', result: 'APPROVED', comment: 'Fine' });
    expect((await client.query('select wf_engine.context_nid() as nid')).rows).toEqual([{ nid: null }]);
  });
  await wf.engine.settled(item);
  expect(await trace(item)).toEqual([
    `VALIDATE ${nid} MANAGER Fine APPROVERS K`,
    `RESPOND ${nid} MANAGER Fine APPROVERS K`,
    `RUN ${nid} MANAGER`,
  ]);
});

test('E4 a selector chooses by the attributes given, and sets up the session of any function', async () => {
  await procedure(
    'my_pkg.selector',
    `begin case funcmode
       when 'RUN' then resultout := wf_engine.GetItemAttrText(itemtype, itemkey, 'KIND');
       when 'TEST_CTX' then resultout := 'NOTSET';
       when 'SET_CTX' then perform set_config('app.org', 'org of ' || itemkey, true);
     end case; end`,
  );
  const item = await stack.launch('S', { attributes: { KIND: 'two' } });
  expect([(await wf.engine.getItem(item)).process, await trace(item)]).toEqual(['TWO', [`org of ${item.itemKey}`]]);
});

test('E48 E49 in a #SYNCH item a procedure gets and sets attributes, and can do nothing else to it', async () => {
  const launch = async (body) => {
    await procedure('my_pkg.act', `begin ${body} end`);
    return wf.engine.launchProcess({ itemType: 'P', itemKey: '#SYNCH', process: 'PARAMS', attributes: { COUNT: 4 } });
  };
  const { attributes } = await launch(`call wf_engine.SetItemAttrNumber(itemtype, itemkey, 'COUNT',
    wf_engine.GetItemAttrNumber(itemtype, itemkey, 'COUNT') * wf_engine.GetActivityAttrNumber(itemtype, itemkey, actid, 'FIXED'));`);
  expect(attributes.COUNT).toBe('6.00');
  await expect(launch('call wf_engine.AbortProcess(itemtype, itemkey);')).rejects.toMatchObject({
    code: 'WFENG_SYNCH_DISABLED',
  });
});
