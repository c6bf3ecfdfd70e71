import { expect, test } from 'vitest';
import { createStack, gate, traced } from '../support/stack.js';
import { ASKS, failureOf, itemType } from './support.js';

const slow = gate();
const stack = await createStack({
  functions: {
    trace: { run: (context) => traced(context), cancel: (context) => traced(context, `${context.label} cancelled`) },
    chooses: () => 'SECOND',
    fails: () => Promise.reject(new Error('Broken')),
    slow: (context) => slow.pass().then(() => traced(context)),
    async movesItself({ wf, itemType, itemKey, attributes }) {
      attributes.set('NOTE', (await wf.engine.migrateItems({ itemType, itemKey })).refused[0].reasons[0].code);
    },
  },
});
const { wf, sql, load, launch, answer, nodes, node, trace, notifications, transaction, finished } = stack;

const approval = (type, { ask = 'ASK', fields = 'next: DONE', more = '' } = {}) =>
  itemType(
    type,
    `
  FIRST: { start: true, function: trace, next: ${ask} }
  ${ask}: { ${ASKS}, ${fields} }
  DONE: { end: true }
  ${more}`,
  );
const THEN_EXTRA = { fields: 'next: EXTRA', more: 'EXTRA: { function: trace, next: DONE }' };
const codes = ({ refused }) => refused.map(({ itemKey, reasons }) => [itemKey, ...reasons.map(({ code }) => code)]);

test('E40 an item keeps its version until it is moved; its notification then leads on in the new one', async () => {
  await load(approval('PLAIN'));
  const [stays, moves, ended] = [await launch('PLAIN'), await launch('PLAIN'), await launch('PLAIN')];
  await answer(ended, 'APPROVED');
  await load(approval('PLAIN', THEN_EXTRA));

  const moved = [{ itemKey: moves.itemKey, fromVersion: 1, toVersion: 2 }];
  expect(await wf.engine.migrateItems({ ...moves, actor: 'ADMINISTRATOR' })).toEqual({
    moved,
    refused: [],
    upToDate: 0,
  });
  expect(await wf.engine.migrateItems(moves)).toEqual({ moved: [], refused: [], upToDate: 1 });
  expect(codes(await wf.engine.migrateItems(ended))).toEqual([[ended.itemKey, 'WFENG_ITEM_COMPLETE']]);
  await Promise.all([answer(stays, 'APPROVED'), answer(moves, 'APPROVED')]);
  expect([await trace(stays), await trace(moves)]).toEqual([['FIRST'], ['FIRST', 'EXTRA']]);
  expect(await notifications(moves)).toHaveLength(1);
  expect((await wf.monitor.history(moves)).filter(({ type }) => type === 'audit')).toMatchObject([
    { action: 'MIGRATE', actor: 'ADMINISTRATOR', detail: { fromVersion: 1, toVersion: 2 } },
  ]);
});

test('a dry run says which items cannot move and why, and a mapping moves them', async () => {
  await load(approval('RENAMED'));
  const waiting = await launch('RENAMED');
  const unstarted = stack.newItem('RENAMED');
  await wf.engine.createProcess(unstarted);
  await wf.engine.assignActivity({ ...unstarted, activity: 'ASK', performer: 'DEPUTY' });
  await load(approval('RENAMED', { ask: 'REVIEW' }));

  const everything = () =>
    sql('select i.*, (select count(*) from routeslip.audit) as audited from routeslip.item i order by id');
  const before = await everything();
  const dry = await wf.engine.migrateItems({ itemType: 'RENAMED', dryRun: true });
  expect(dry.moved).toMatchObject([{ itemKey: unstarted.itemKey }]);
  expect(dry.refused).toMatchObject([
    { itemKey: waiting.itemKey, reasons: [{ message: expect.stringContaining('MAIN:ASK is NOTIFIED') }] },
  ]);
  const misspelt = await failureOf(wf.engine.migrateItems({ itemType: 'RENAMED', mapping: { AKS: 'REVIEW' } }));
  expect(misspelt).toMatchObject({ code: 'WFENG_ACTIVITY', choices: ['ASK', 'DONE', 'FIRST', 'REVIEW'] });
  expect(await everything()).toEqual(before);

  expect((await wf.engine.migrateItems({ itemType: 'renamed', mapping: { ask: 'review' } })).moved).toHaveLength(2);
  await wf.engine.startProcess(unstarted);
  await Promise.all([wf.engine.settled(waiting), wf.engine.settled(unstarted)]);
  expect(await notifications(unstarted)).toMatchObject([{ recipient: 'DEPUTY' }]);
  expect(await stack.workflow(waiting).query('status')).toMatchObject({ waiting: [{ label: 'REVIEW' }] });
  await wf.engine.completeActivity({ ...waiting, activity: 'REVIEW', result: 'APPROVED' });
  expect((await wf.engine.settled(waiting)).status).toBe('COMPLETE');
  await wf.engine.handleError({ ...waiting, activity: 'FIRST', command: 'RETRY' });
  await wf.engine.settled(waiting);
  expect(await trace(waiting)).toEqual(['FIRST', 'FIRST cancelled', 'FIRST']);
});

test('E27 a timeout that is taken away no longer shows, and one that is added fires', async () => {
  const timed = (timeout) => approval('TIMED', { fields: `timeout: ${timeout}, on: { default: DONE, timeout: DONE }` });
  await load(timed('2d'));
  const item = await launch('TIMED');
  const [sent] = await notifications(item);
  await load(approval('TIMED'));
  await wf.engine.migrateItems(item);
  expect([(await node(item, 'ASK')).dueDate, (await wf.notifications.getInfo(sent)).dueDate]).toEqual([null, null]);
  await load(timed('1s'));
  await wf.engine.migrateItems(item);
  await finished(item);
  expect(await nodes(item)).toMatchObject({ ASK: 'COMPLETE:#TIMEOUT' });
});

test('E34 a node in error is mended by a new version, through the error item that was already waiting', async () => {
  const broken = (name) =>
    itemType('BROKEN', `\n  WORK: { start: true, function: ${name}, next: DONE }\n  DONE: { end: true }`);
  await load(broken('fails'));
  const item = await launch('BROKEN');
  await load(broken('trace'));
  await wf.engine.migrateItems(item);
  expect((await wf.engine.settled(item)).status).toBe('ERROR');
  const { items: errorItems } = await wf.monitor.items({ parent: item });
  expect(errorItems).toHaveLength(1);
  await answer(errorItems[0], 'RETRY', { responder: 'ADMINISTRATOR' });
  expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
});

test('a background function that is running finishes into the new version, unless that changes it', async () => {
  const costly = (label, name, next, more = '') =>
    itemType(
      'COSTLY',
      `\n  ${label}: { start: true, function: ${name}, cost: 60, next: ${next} }\n  DONE: { end: true }\n  ${more}`,
    );
  await load(costly('WORK', 'slow', 'DONE'));
  const item = stack.newItem('COSTLY');
  await wf.engine.launchProcess(item);
  await slow.reached;
  await load(costly('WORK', 'trace', 'DONE'));
  expect((await wf.engine.migrateItems(item)).refused[0].reasons).toEqual([
    {
      code: 'WFENG_MIGRATE_CHANGED',
      message: 'MAIN:WORK runs in the background, and the new version changes its function.',
    },
  ]);
  await load(costly('TOIL', 'slow', 'EXTRA', THEN_EXTRA.more));
  expect((await wf.engine.migrateItems({ ...item, mapping: { WORK: 'TOIL' } })).moved).toHaveLength(1);
  slow.open();
  await wf.engine.settled(item);
  expect(await trace(item)).toEqual(['WORK', 'EXTRA']);
});

test('a notification that is out cannot change its result type', async () => {
  await load(approval('TYPED'));
  const item = await launch('TYPED');
  await load(approval('TYPED').replace('WFSTD_APPROVAL', 'WFSTD_YES_NO'));
  expect(codes(await wf.engine.migrateItems(item))).toEqual([[item.itemKey, 'WFENG_MIGRATE_CHANGED']]);
});

test('an item with a command to take, or that another transaction holds, is left for later', async () => {
  await load(approval('BUSY'));
  const [held, free] = [await launch('BUSY'), await launch('BUSY')];
  await load(approval('BUSY', THEN_EXTRA));
  await transaction(async (client) => {
    await wf.using(client).engine.suspendProcess(held);
    expect(codes(await wf.using(client).engine.migrateItems(held))).toEqual([[held.itemKey, 'WFENG_MIGRATE_BUSY']]);
    const report = await wf.engine.migrateItems({ itemType: 'BUSY' });
    expect(codes(report)).toEqual([[held.itemKey, 'WFENG_MIGRATE_BUSY']]);
    expect(report.moved).toMatchObject([{ itemKey: free.itemKey }]);
  });
});

test('a function cannot move its own item', async () => {
  await load(itemType('SELF', '\n  WORK: { start: true, function: movesItself, next: DONE }\n  DONE: { end: true }'));
  expect(await wf.engine.getItemAttr({ ...(await launch('SELF')), name: 'NOTE' })).toBe('WFENG_MIGRATE_BUSY');
});

test('an item whose late selector failed moves to the version that has its process', async () => {
  const late = (more = '') => itemType('LATE', '\n  DONE: { start: true, end: true }', `${more}selector: chooses`);
  await load(late());
  const item = stack.newItem('LATE');
  await sql("call wf_engine.LaunchProcess('LATE', $1::text)", [item.itemKey]);
  expect((await wf.engine.settled(item)).status).toBe('ERROR');
  await load(late('  SECOND: { nodes: { DONE: { start: true, end: true } } }\n'));
  expect((await wf.engine.migrateItems(item)).moved).toHaveLength(1);
  expect((await wf.engine.migrateItems(item)).upToDate).toBe(1);
  await wf.engine.handleError({ ...item, activity: '#SELECTOR', command: 'RETRY' });
  expect((await wf.engine.settled(item)).status).toBe('COMPLETE');
});

test("a notification's history keeps the laps from before a move", async () => {
  const fields = 'on: { APPROVED: DONE, REJECTED: ASK }';
  await load(approval('LAPS', { fields }));
  const item = await launch('LAPS');
  await answer(item, 'REJECTED', { comment: 'Too dear' });
  await load(approval('LAPS', { ...THEN_EXTRA, fields: fields.replace('DONE', 'EXTRA') }));
  await wf.engine.migrateItems(item);
  const history = await wf.notifications.getActionHistory((await notifications(item)).at(-1));
  expect(history.map(({ comment }) => comment)).toContain('Too dear');
});
