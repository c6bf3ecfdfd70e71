import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { Dialogue } from '../../src/simulator/dialogue.js';
import { commandLine } from '../cli/routeslip.js';
import { simulate } from './support.js';

const routeslip = commandLine();
const SAMPLE = resolve('definitions/requisition.yaml');
const folder = await mkdtemp(join(tmpdir(), 'routeslip-simulate-'));
afterAll(() => rm(folder, { recursive: true }));

async function piping(input, ...args) {
  const child = routeslip.start('simulate', SAMPLE, ...args);
  child.stdin.end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}

test('piped answers run the sample, and --json leaves one value on standard output', async () => {
  const input = '\r\n\nset APPROVER=BLAKE\nY\ntimeout\nset NOTE=Enjoy\napprove\nfail\nretry\nY\n\n';
  const { code, stdout, stderr } = await piping(input, '--set', 'AMOUNT=900', '--json');
  expect(code).toBe(0);
  expect(stderr).toContain('REMIND_APPROVER waits for BLAKE to answer "Reminder: approve Office supplies for 900?".');
  expect(JSON.parse(stdout)).toMatchObject({ status: 'COMPLETE', result: 'APPROVED', attributes: { NOTE: 'Enjoy' } });
});

test('input that ends too soon says what was still needed', async () => {
  const { code, stderr } = await piping('\n\n');
  expect(code).toBe(1);
  expect(stderr).toContain('The input ended before the item did. FIND_APPROVER calls requisition.findApprover.');
});

test("the manual's scenario passes, and sets the exit code when it is spoiled", async () => {
  const [, scenario] = /```yaml\n(.*?)```/s.exec(readFileSync('docs/simulator.md', 'utf8'));
  const file = join(folder, 'scenario.yaml');
  await writeFile(file, scenario);
  expect(await routeslip.text('simulate', SAMPLE, '--scenario', file)).toContain('The scenario passed.');

  await writeFile(file, scenario.replace('\n  result: APPROVED', '\n  result: REJECTED'));
  const { code, stdout } = await routeslip.run('simulate', SAMPLE, '--scenario', file);
  expect(code).toBe(1);
  expect(stdout).toMatch(/scenario.yaml:\d+:\d+: error: The result is APPROVED, not REJECTED/);
});

test('--explore reports as JSON', async () => {
  expect(await routeslip.json('simulate', SAMPLE, '--explore')).toMatchObject({
    complete: true,
    processes: [{ ends: [{ result: 'REJECTED' }, { result: 'APPROVED' }], troubles: [], notReached: [] }],
  });
});

async function converse(lines, isInteractive) {
  const simulation = await simulate(`
    START: { start: true, next: [ONE, TWO] }
    ONE: { message: ASK, performer: ANN, on: { APPROVED: YES, REJECTED: NO } }
    TWO: { message: ASK, performer: BOB, on: { APPROVED: YES, REJECTED: NO } }`);
  const said = [];
  const terminal = { isInteractive, say: (more) => said.push(...more), ask: async () => lines.shift() };
  await new Dialogue(simulation, terminal).run();
  return { simulation, said: said.join('\n') };
}

test('a person who mistypes is asked again, and can turn to another branch', async () => {
  const { simulation, said } = await converse(['maybe', 'timeout', 'set AMOUNT=x', 'next', 'reject'], true);
  expect(said).toContain('"maybe" is not an answer to notification 1. Choose from: APPROVED, REJECTED.');
  expect(said).toContain('ONE has no timeout to wait for.');
  expect(said).toContain('AMOUNT takes a number');
  expect(simulation.notifications.map(({ result }) => result)).toEqual([null, 'REJECTED']);
});

test('a wrong line of piped input stops the run', async () => {
  await expect(converse(['next', 'maybe', 'reject'], false)).rejects.toThrow('Line 2 of the input: "maybe" is not');
});
