import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { createTestKit } from 'routeslip/testing';
import { expect, test } from 'vitest';
import { definition, voting } from '../simulator/support.js';

const WORK = '    WORK: { start: true, function: t.work, result: WFSTD_YES_NO, on: { Y: YES, N: NO } }';

async function launch(nodes, { more, ...options } = {}) {
  const kit = await createTestKit({ sources: [{ name: 't.yaml', text: definition(nodes, { more }) }], ...options });
  return kit.launch();
}

const swallowing = (call) => async (context) => {
  await call(context).catch(() => undefined);
  return 'Y';
};

test.each([
  [
    {},
    "WORK calls t.work, and the test has no such function. Give the kit `functions` that have it, or standIns: { 't.work': 'Y' }",
  ],
  [
    { functions: { 't.work': swallowing(({ db }) => db.query('select 1')) } },
    't.work, at WORK: It uses db. Give the kit `db`',
  ],
  [{ functions: { 't.work': swallowing(({ wf }) => wf.directory.getRoleInfo({ role: 'A' })) } }, 'Give `users`'],
  [{ functions: { 't.work': swallowing(({ wf }) => wf.engine.launchProcess({})) } }, 'wf: { engine: { launchProcess:'],
  [{ standIns: { WROK: 'Y' } }, 'The stand-in "WROK" is for no node or function. Did you mean WORK?'],
  [{ standIns: { WORK: 'MAYBE' } }, '"MAYBE" is not a result of WORK. Choose from: Y, N.'],
  [{ standIns: { WORK: [] } }, 'has no result for call 1'],
])('what was not provided fails the test, and names the fix: %#', async (options, message) => {
  await expect(launch(WORK, options)).rejects.toThrow(message);
});

test('a vote without a directory names the fix', async () => {
  const nodes = '    VOTE: { start: true, activity: POLL, performer: BOARD, next: YES }';
  await expect(launch(nodes, { more: voting({ APPROVED: 50 }) })).rejects.toThrow(
    'list the members of BOARD. Give `users`',
  );
});

test('a function gets its params, its own item through wf, and the calls that were handed in', async () => {
  const launched = [];
  const item = await launch(WORK.replace(' on:', ' params: { RATE: { attribute: AMOUNT } }, on:'), {
    wf: { engine: { launchProcess: async ({ itemKey }) => launched.push(itemKey) } },
    functions: {
      async 'T.WORK'({ wf, params, itemType, itemKey }) {
        await wf.engine.setItemAttr({ itemType, itemKey, name: 'NOTE', value: params.RATE });
        await wf.engine.launchProcess({ itemType, itemKey: 'child' });
        return 'Y';
      },
    },
  });
  expect([item.result, item.attributes.NOTE, launched]).toEqual(['APPROVED', '100', ['child']]);
});

test("a throw is the item's error, and a retry takes the next stand-in", async () => {
  const item = await launch(WORK, { standIns: { '*': [new Error('down'), 'N'] } });
  expect(item.errors).toMatchObject([{ label: 'WORK', message: 'down' }]);
  await expect(item.respond('WORK', 'Y')).rejects.toThrow('WORK is not waiting for an answer. WORK is in error: down');
  await item.retry('work');
  expect([item.result, item.errors]).toEqual(['REJECTED', []]);
});

test('E4: the selector picks the process, and sets the context of real functions', async () => {
  const calls = [];
  const text = `${definition(WORK, { more: 'selector: t.select' })}  OTHER: { nodes: { ONLY: { start: true, end: true } } }`;
  const kit = await createTestKit({
    sources: [{ name: 't.yaml', text }],
    functions: {
      't.select': {
        run: ({ attributes }) => (attributes.get('AMOUNT') === '1' ? 'OTHER' : 'MAIN'),
        setContext: ({ label }) => void calls.push(label),
      },
      't.work': () => 'Y',
    },
  });
  expect((await kit.launch({ attributes: { AMOUNT: 1 } })).path).toEqual(['ONLY']);
  expect((await kit.launch()).path).toEqual(['WORK', 'YES']);
  expect(calls).toEqual(['WORK']);
});

test("the manual's example runs under Node's own test runner, from the built package", async () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync('docs/testing.md', 'utf8'));
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--test-reporter=tap',
    '--input-type=module',
    '-e',
    example,
  ]);
  expect(stdout).toMatch(/# pass 1\n# fail 0/);
});
