import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { commandLine as pasteable } from '../../src/text/shell.js';
import { commandLine } from './routeslip.js';

const routeslip = commandLine();

describe.concurrent('a wrong call exits 2, with JSON if that was asked for', () => {
  test.each([
    [[], 'Name a command'],
    [['lanch'], 'Did you mean launch?'],
    [['status', 'ORDER'], "argument 'key'"],
    [['status', 'ORDER', 'two', 'words'], 'Too many arguments'],
    [['status', 'ORDER', '-x'], "Unknown option '-x'"],
    [['launch', 'ORDER', '1', '--set', 'AMOUNT'], 'NAME=VALUE'],
    [['respond', '1', 'APPROVED'], '--as'],
    [['respond', '1e3', '--as', 'CLERK'], 'whole number'],
    [['load', 'order.yaml', '--effective-date', '2030-02-30'], 'such as 2030-01-31'],
  ])('%j', async (args, message) => {
    expect(await routeslip.error(2, ...args)).toEqual({ code: 'WF_USAGE', message: expect.stringContaining(message) });
  });

  test('for a person, on standard error', async () => {
    expect(await routeslip.run('status')).toEqual({
      code: 2,
      stdout: '',
      stderr: "WF_USAGE: Missing required argument 'type'. See --help.\n",
    });
  });
});

test('--version and --help, as text and as JSON', async () => {
  const { version } = JSON.parse(await readFile('package.json', 'utf8'));
  expect(await routeslip.text('--version')).toBe(`${version}\n`);
  expect(JSON.parse(await routeslip.text('--version', '--json'))).toEqual({ version });
  expect(await routeslip.json('launch', '--help')).toEqual({ help: expect.stringContaining('--user-key') });
});

test('without a database, a command says how to get one', async () => {
  expect(await routeslip.error(1, 'status', 'ORDER', '1')).toMatchObject({ code: 'WF_NO_DATABASE' });
});

test('check needs no server, and reports every problem with its place', async () => {
  expect(await routeslip.json('check', 'order.yaml')).toEqual({ problems: [] });
  const { code, stderr } = await routeslip.run('check', 'wrong.yaml', 'absent.yaml');
  expect(code).toBe(1);
  for (const place of [/^wrong.yaml:5:\d+: error: .*LSAT/m, /^wrong.yaml:6:\d+: error: .*colour/m, /^absent.yaml: /m]) {
    expect(stderr).toMatch(place);
  }
});

describe('env', () => {
  test('prints only our variables: flags, then the environment, then the development stack', async () => {
    const data = await mkdtemp(join(tmpdir(), 'routeslip env '));
    onTestFinished(() => rm(data, { recursive: true }));
    const stack = { DATABASE_URL: 'postgres://u:secret@127.0.0.1/dev', SMTP_URL: 'smtp://127.0.0.1:1025' };
    await writeFile(join(data, 'stack.json'), JSON.stringify(stack));
    const mine = { SMTP_URL: 'smtp://localhost', TEMPORAL_NAMESPACE: 'mine', PGSSLMODE: 'disable' };

    const shell = routeslip.with({ ...mine, ROUTESLIP_DATA: 'elsewhere', OTHER_TOKEN: 'private' });
    expect(await shell.json('env', '--data', data)).toEqual({ ...stack, ...mine, ROUTESLIP_DATA: data });
    expect(await shell.json('--database-url', 'postgres:///flag', 'env')).toMatchObject({
      DATABASE_URL: 'postgres:///flag',
    });
  });

  test('a shell reads back what it prints', async () => {
    const value = "it's $HOME `x` \\ \n\u001b[2J 机";
    const script = await routeslip.with({ ROUTESLIP_NOTE: value }).text('env');
    expect(script).not.toContain('\u001b');
    expect(execFileSync('bash', ['-c', `${script}printf %s "$ROUTESLIP_NOTE"`], { encoding: 'utf8' })).toBe(value);
  });
});

describe('output', () => {
  const big = Object.fromEntries(Array.from({ length: 8 }, (_, n) => [`ROUTESLIP_${n}`, 'x'.repeat(100_000)]));

  test('that is far larger than a pipe arrives whole', async () => {
    expect(await routeslip.with(big).json('env')).toEqual(big);
  });

  test('into a closed pipe is no failure', async () => {
    const child = routeslip.with({ ...big, DATABASE_URL: 'postgres:///any' }).start('env');
    child.stdout.destroy();
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });
});

test('a suggested command can be pasted, whatever the key', () => {
  expect(pasteable('retry', ['ORDER', 'a/b', 'PRICE'])).toBe('routeslip retry ORDER a/b PRICE');
  expect(pasteable('respond', [7, "-it's"], ['--as', 'A B'])).toBe("routeslip respond --as 'A B' -- 7 '-it'\\''s'");
});
