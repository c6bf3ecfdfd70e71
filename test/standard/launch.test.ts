import { expect, onTestFinished, test } from 'vitest';
import { createStack, gate } from '../support/stack.js';

const selecting = gate();
const functions = {
  async choose({ userKey }) {
    if (userKey === 'slow') await selecting.pass();
    return 'CHOSEN';
  },
};
const { wf, sql, load, launch, newItem, node, nodes } = await createStack({ functions });

await load(
  `
itemType: CHILD
selector: choose
processes:
  CHOSEN: { nodes: { HOLD: { start: true, activity: BLOCK, next: END }, END: { end: true } } }
  NAMED: { nodes: { START: { start: true, next: END }, END: { end: true } } }
`,
  `
itemType: PARENT
attributes:
  TYPE: { default: child }
  KEY: text
  PROCESS: text
  NAME: text
  OWNER: role
  DEFER: { lookup: WFSTD_YES_NO }
  LAPS: { type: number, default: 1 }
processes:
  MAIN:
    nodes:
      START: { start: true, next: COUNT }
      COUNT: { activity: LOOPCOUNTER, params: { MAX_TIMES: { attribute: LAPS } }, on: { LOOP: LAUNCH, EXIT: END } }
      LAUNCH:
        activity: LAUNCH
        params:
          ITEMTYPE: { attribute: TYPE }
          ITEMKEY: { attribute: KEY }
          PROCESS_NAME: { attribute: PROCESS }
          USER_KEY: { attribute: NAME }
          OWNER: { attribute: OWNER }
          DEFER: { attribute: DEFER }
        next: COUNT
      END: { end: true }
`,
);

const childOf = ({ itemKey }, number = 1) => ({ itemType: 'CHILD', itemKey: `PARENT:${itemKey}-${number}` });

test('S17 children get numbered keys and the process of the selector, and outlive the loop', async () => {
  const parent = await launch('PARENT', { attributes: { LAPS: 3 } });
  expect(await wf.engine.itemStatus(parent)).toMatchObject({ status: 'COMPLETE' });
  for (const number of [1, 2, 3]) {
    expect(await wf.engine.getItem(childOf(parent, number))).toMatchObject({
      process: 'CHOSEN',
      status: 'ACTIVE',
      parent,
    });
  }
});

test('S17 a key, a process, a user key and an owner can be given', async () => {
  await launch('PARENT', { attributes: { KEY: 'Own key', PROCESS: 'named', NAME: 'Order 7', OWNER: 'CLERK' } });
  expect(await wf.engine.getItem({ itemType: 'CHILD', itemKey: 'Own key' })).toMatchObject({
    process: 'NAMED',
    status: 'COMPLETE',
    userKey: 'Order 7',
    owner: 'CLERK',
  });
});

test('S17 a default key that is in use is passed over', async () => {
  const parent = newItem('PARENT');
  await wf.engine.createProcess(childOf(parent));
  await wf.engine.launchProcess(parent);
  await wf.engine.settled(parent);
  expect(await wf.engine.getItem(childOf(parent, 2))).toMatchObject({ parent });
});

test('S17 DEFER leaves the child to background() where deferred work is held', async () => {
  expect(await nodes(childOf(await launch('PARENT', { attributes: { DEFER: 'Y' } })))).toMatchObject({
    HOLD: 'NOTIFIED',
  });

  await wf.engine.configure({ holdDeferred: true });
  onTestFinished(() => wf.engine.configure({ holdDeferred: false }));
  expect(await nodes(childOf(await launch('PARENT')))).toMatchObject({ HOLD: 'NOTIFIED' });
  const child = childOf(await launch('PARENT', { attributes: { DEFER: 'Y' } }));
  expect(await nodes(child)).toMatchObject({ HOLD: 'DEFERRED' });
  await wf.engine.background();
  expect(await nodes(child)).toMatchObject({ HOLD: 'NOTIFIED' });
});

test("S17 a slow selector does not hold the parent's lock", async () => {
  const parent = newItem('PARENT');
  await wf.engine.launchProcess({ ...parent, attributes: { NAME: 'slow' } });
  await selecting.reached;
  const free = await sql('select id from routeslip.item where item_key = $1 for no key update skip locked', [
    parent.itemKey,
  ]);
  selecting.open();
  expect(free).toHaveLength(1);
  expect(await wf.engine.settled(parent)).toMatchObject({ status: 'COMPLETE' });
});

test.each([
  [{ TYPE: null }, 'ITEMTYPE takes the name of an item type, and is empty.'],
  [{ TYPE: 'NONE' }, 'ITEMTYPE: There is no item type "NONE". Choose from: CHILD, PARENT'],
  [{ PROCESS: 'NONE' }, 'PROCESS_NAME: CHILD has no runnable process "NONE". Choose from: CHOSEN, NAMED.'],
  [{ KEY: 'twice', LAPS: 2 }, 'ITEMKEY: Item CHILD/twice already exists.'],
  [{ KEY: '#SYNCH' }, 'ITEMKEY: "#SYNCH" cannot be the key of a stored item.'],
])('S17 %j fails on the node', async (attributes, message) => {
  expect((await node(await launch('PARENT', { attributes }), 'LAUNCH')).error.message).toContain(message);
});
