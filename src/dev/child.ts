import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { createInterface } from 'node:readline';
import { SetupError } from '../errors.js';

/** Told of every process as it starts, so that a later run can end what this one leaves behind. */
export type Tracker = (pid: number) => () => void;

export interface ChildOptions extends SpawnOptions {
  /** What messages call it. */
  name: string;
  track?: Tracker;
}

const LINES_KEPT = 15;
const START_TIMEOUT_MS = 120_000;
const STOP_TIMEOUT_MS = 15_000;
const LAST_OUTPUT_MS = 300;

/** A program that we run. It has a process group of its own, so Ctrl-C reaches only us and we stop things in order. */
export class Child extends EventEmitter<{ line: [string] }> {
  readonly process: ChildProcess;
  /** Resolves with how it ended: "exit code 1", "SIGKILL". */
  readonly ended: Promise<string>;
  private readonly name: string;
  private readonly lastLines: string[] = [];

  constructor(command: string, args: readonly string[], { name, track, ...options }: ChildOptions) {
    super();
    this.name = name;
    this.process = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], detached: true, ...options });
    this.ended = endOf(this.process);
    for (const input of [this.process.stdout, this.process.stderr]) {
      if (input) createInterface({ input }).on('line', (line) => this.hear(line));
    }
    const { pid } = this.process;
    if (pid === undefined) return;
    if (track) this.process.once('exit', track(pid));
    this.process.once('exit', tieToThisProcess(pid));
  }

  /** Waits for the line by which a server says that it is up. A probe of its port might reach somebody else's server. */
  async printed(pattern: RegExp): Promise<void> {
    const timer = setTimeout(() => void this.stop(), START_TIMEOUT_MS);
    const seen = new Promise<void>((resolve) => this.on('line', (line) => pattern.test(line) && resolve()));
    const how = await Promise.race([seen, this.ended]);
    clearTimeout(timer);
    if (how) throw this.failure(`did not start (${how})`);
  }

  async succeeded(): Promise<void> {
    const how = await this.ended;
    if (this.process.exitCode !== 0) throw this.failure(`failed (${how})`);
  }

  failure(what: string): SetupError {
    const output = this.lastLines.map((line) => `\n  ${line}`).join('');
    return new SetupError('WF_DEV_SERVER', `${this.name} ${what}.${output && ` Its last words:${output}`}`);
  }

  async stop(patienceMs = STOP_TIMEOUT_MS): Promise<void> {
    this.process.kill('SIGINT');
    const timer = setTimeout(() => this.process.kill('SIGKILL'), patienceMs);
    await this.ended;
    clearTimeout(timer);
  }

  private hear(line: string): void {
    if (!line.trim()) return;
    if (this.lastLines.push(line) > LINES_KEPT) this.lastLines.shift();
    this.emit('line', line);
  }
}

function endOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.on('error', (error) => child.pid === undefined && resolve(error.message));
    child.once('exit', (code, signal) => {
      const how = signal ?? `exit code ${code}`;
      // Its own children may hold the pipes open for longer.
      const timer = setTimeout(resolve, LAST_OUTPUT_MS, how);
      child.once('close', () => {
        clearTimeout(timer);
        resolve(how);
      });
    });
  });
}

/** However this process dies, even by SIGKILL, its end of the pipe closes and the shell tells `pid` to stop. */
function tieToThisProcess(pid: number): () => void {
  const lifeline = spawn('/bin/sh', ['-c', 'read -r _ || kill -s INT "$1"', 'routeslip-lifeline', String(pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  lifeline.on('error', () => undefined);
  return () => lifeline.kill('SIGKILL');
}
