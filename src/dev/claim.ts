import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { RefusedError } from '../errors.js';
import type { Tracker } from './child.js';
import { readJson } from './files.js';

/** The sole use of a data folder. */
export interface Claim {
  track: Tracker;
  /** Ends any tracked process that still runs, and frees the folder. */
  release(): Promise<void>;
}

/** Process ids are reused, so a process is known by its id and its moment of birth together. */
interface Entry {
  role: 'owner' | 'child';
  pid: number;
  birth: string | undefined;
  /** Tells a folder from a copy of it, which must not lay hands on the original's processes. */
  inode: number;
}

const CLAIM_TRIES = 4;
const PATIENCE_MS = 5_000;

/** Refuses if another stack runs from the folder. Otherwise ends what a killed one left behind. */
export async function claimDataFolder(data: string): Promise<Claim> {
  const folder = join(data, 'processes');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const inode = statSync(folder).ino;

  function record(role: Entry['role'], pid: number): () => void {
    const file = join(folder, `${pid}.json`);
    writeFileSync(file, JSON.stringify({ role, pid, birth: birthOf(pid), inode } satisfies Entry));
    return () => rmSync(file, { force: true });
  }

  async function others(role: Entry['role']): Promise<Entry[]> {
    const entries = await Promise.all((await readdir(folder)).map((file) => readJson<Entry>(join(folder, file))));
    return entries
      .filter((entry) => entry !== undefined)
      .filter((entry) => entry.role === role && entry.inode === inode && entry.pid !== process.pid && isAlive(entry));
  }

  async function sweep(): Promise<void> {
    await Promise.all((await others('child')).map(end));
    const stale = (await readdir(folder)).filter((file) => file !== `${process.pid}.json`);
    await Promise.all(stale.map((file) => rm(join(folder, file), { force: true })));
  }

  // Each contender signs first and looks second, so two cannot both win. If both step back, chance picks the next.
  for (let tries = 1; ; tries++) {
    const withdraw = record('owner', process.pid);
    const [rival] = await others('owner');
    if (!rival) {
      await sweep();
      return { track: (pid) => record('child', pid), release: () => sweep().finally(withdraw) };
    }
    withdraw();
    if (tries === CLAIM_TRIES) {
      throw new RefusedError(
        'WF_DEV_RUNNING',
        `routeslip dev is already running from ${data}, as process ${rival.pid}. Stop it, or give this one another folder with --data.`,
      );
    }
    await delay(20 + Math.random() * 200);
  }
}

async function end(entry: Entry): Promise<void> {
  for (const signal of ['SIGINT', 'SIGKILL']) {
    try {
      if (isAlive(entry)) process.kill(entry.pid, signal);
    } catch (error) {
      if (isAlive(entry)) throw error;
    }
    const deadline = Date.now() + PATIENCE_MS;
    while (isAlive(entry) && Date.now() < deadline) await delay(25);
  }
}

function isAlive({ pid, birth }: Entry): boolean {
  return birth !== undefined && birthOf(pid) === birth;
}

/** Nothing for a process that has ended, even if its parent has yet to reap it. */
function birthOf(pid: number): string | undefined {
  try {
    if (process.platform === 'linux') {
      const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
      const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      const [state, ticksSinceBoot] = [fields[0], fields[19]];
      const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
      return state === 'Z' ? undefined : `${boot} ${ticksSinceBoot}`;
    }
    const options = { encoding: 'utf8', env: { LC_ALL: 'C', TZ: 'UTC' } } as const;
    const row = execFileSync('/bin/ps', ['-o', 'state=', '-o', 'lstart=', '-p', String(pid)], options);
    const [state = 'Z', ...started] = row.trim().split(/\s+/);
    return state.startsWith('Z') ? undefined : started.join(' ');
  } catch {
    return undefined;
  }
}
