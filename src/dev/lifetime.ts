import { messageOf } from '../errors.js';
import type { Reporter } from './reporter.js';

type CleanUp = () => Promise<unknown>;

/** How long a stack runs, and what must be undone when it ends. */
export class Lifetime {
  /** Resolves on an interruption, and rejects on a failure. The first of them counts. */
  readonly over: Promise<void>;
  fail: (error: unknown) => void = () => undefined;
  private readonly cleanUps: CleanUp[] = [];
  private unwinding = false;

  constructor(interruption: AbortSignal) {
    this.over = new Promise((resolve, reject) => {
      this.fail = reject;
      if (interruption.aborted) resolve();
      interruption.addEventListener('abort', () => resolve());
    });
  }

  /** Something that finishes starting after the end is undone at once, and the rest of the start-up is cut off. */
  defer(cleanUp: CleanUp): void {
    if (!this.unwinding) return void this.cleanUps.push(cleanUp);
    cleanUp().catch(() => undefined);
    throw new Error('The stack is stopping.');
  }

  /** Undoes everything, the newest first. */
  async unwind(reporter: Reporter): Promise<void> {
    this.unwinding = true;
    for (const cleanUp of this.cleanUps.toReversed()) {
      await cleanUp().catch((error: unknown) => reporter.warn(messageOf(error)));
    }
  }
}
