import { execFile, execFileSync, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { servers } from '../support/servers.js';
import { ROOT, scratchFolder } from './scratch.js';

export const run = promisify(execFile);

/** This process's environment, less what npm and Vitest put there. */
export function shellEnvironment(changes = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|VITEST|NODE_ENV$)/.test(name));
  return { ...Object.fromEntries(inherited), ROUTESLIP_TEMPORAL_CLI: servers().temporalCli, ...changes };
}

/** Starts a command that serves, in a process group of its own as a shell would. It is stopped when the test ends. */
export function serve(command: string, args: string[], options: SpawnOptions & { cwd: string }) {
  const child = spawn(command, args, { env: shellEnvironment(), ...options, stdio: 'pipe', detached: true });
  const pid = child.pid as number;
  const closed = once(child, 'close');
  let running = true;
  void closed.then(() => {
    running = false;
  });

  const server = {
    pid,
    stdout: '',
    /** Standard output and standard error together. */
    output: '',
    exitCode: async () => (await closed)[0],
    settings: () => JSON.parse(readFileSync(join(options.cwd, '.routeslip/stack.json'), 'utf8')),
    /** Waits until the output since the last call matches, and forgets that output. */
    async says(pattern: RegExp) {
      await expect.poll(() => !running || pattern.test(unread), { timeout: 240_000 }).toBe(true);
      expect(unread).toMatch(pattern);
      const said = unread;
      unread = '';
      return said;
    },
    ready: () => server.says(/^Ready/m),
    ctrlC() {
      if (running) process.kill(-pid, 'SIGINT');
      return server.exitCode();
    },
  };
  let unread = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (chunk) => {
      const text = stripVTControlCharacters(chunk);
      if (stream === child.stdout) server.stdout += text;
      server.output += text;
      unread += text;
    });
  }
  onTestFinished(async () => void (await server.ctrlC()));
  return server;
}

export function dev(cwd: string, args: string[] = [], settings = {}) {
  const main = join(ROOT, 'dist/src/cli/main.js');
  return serve(process.execPath, [main, 'dev', ...args], { cwd, env: shellEnvironment(settings) });
}

function processes() {
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,state=,args='], { encoding: 'utf8' });
  return [...rows.matchAll(/^ *(\d+) +(\d+) +([^Z ]\S*) +(.*)$/gm)].map(([, pid, parent, , command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
}

/** A process and all that descend from it, parents first. */
export function family(pid: number) {
  const all = processes();
  const found = all.filter((each) => each.pid === pid);
  for (const member of found) found.push(...all.filter((each) => each.parent === member.pid));
  return found;
}

export function survivors(members: ReturnType<typeof family>) {
  return processes().filter(({ pid }) => members.some((member) => member.pid === pid));
}

/** A folder with what a clone would have if the working tree were committed. */
export function workingTreeCopy(atEnd?: Parameters<typeof scratchFolder>[0]) {
  const folder = scratchFolder(atEnd);
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: ROOT });
  for (const file of listed.toString().split('\0')) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}
