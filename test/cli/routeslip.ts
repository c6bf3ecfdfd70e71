import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

const MAIN = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));
export const FIXTURES = fileURLToPath(new URL('./fixtures/', import.meta.url));

/** The built command, run in the fixtures folder with these variables and no others. */
export function commandLine(variables = {}) {
  const env = { PATH: process.env.PATH, TZ: 'UTC', ...variables };
  const start = (...args) => spawn(process.execPath, [MAIN, ...args.map(String)], { cwd: FIXTURES, env });

  async function run(...args) {
    const child = start(...args);
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    expect(stderr, 'a stack trace').not.toMatch(/^\s+at .*:\d+:\d+/m);
    return { code, stdout, stderr };
  }

  async function succeed(...args) {
    const { code, stdout, stderr } = await run(...args);
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  }

  return {
    start,
    run,
    text: succeed,
    json: async (...args) => JSON.parse(await succeed('--json', ...args)),
    async error(exitCode, ...args) {
      const { code, stdout } = await run('--json', ...args);
      expect(code, stdout).toBe(exitCode);
      return JSON.parse(stdout).error;
    },
    with: (more) => commandLine({ ...variables, ...more }),
  };
}
