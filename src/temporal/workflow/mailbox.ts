import {
  CancellationScope,
  defineSignal,
  setDefaultSignalHandler,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { BareSignal, Ring } from '../contract.js';
import { SIGNALS, WAKE_SIGNAL } from '../names.js';

const MOST_CARRIED_CHARACTERS = 100_000;

/** Everything that reaches the workflow from outside. None of it changes the item here: it only asks for a turn. */
export class Mailbox {
  /** Signals from bare Temporal clients, which are not yet commands in PostgreSQL. */
  readonly undelivered: BareSignal[];
  cancelled = false;
  #news?: { name: string; nid?: number };
  #arrivals = 0;

  constructor(undelivered: BareSignal[] = []) {
    this.undelivered = [...undelivered];
    // First, so that signals which came before the run began are released in their order, and not name by name.
    setDefaultSignalHandler((name, payload) => this.#receive(name, payload));
    for (const name of [...SIGNALS, WAKE_SIGNAL]) {
      setHandler(defineSignal<[unknown]>(name), (payload) => this.#receive(name, payload));
    }
    CancellationScope.current().cancelRequested.catch(() => {
      this.cancelled = true;
      this.#receive('abort', undefined);
    });
  }

  /** Whether the undelivered signals fit into the input of a new run. If not, they must be delivered first. */
  get canBeCarried(): boolean {
    return JSON.stringify(this.undelivered).length < MOST_CARRIED_CHARACTERS;
  }

  get wasWoken(): boolean {
    return this.#news !== undefined;
  }

  wake(name: string, nid?: number): void {
    this.#news ??= { name, nid };
  }

  /** The first thing that asked for the coming turn. */
  takeNews(): { name: string; nid?: number } | undefined {
    const news = this.#news;
    this.#news = undefined;
    return news;
  }

  #receive(name: string, payload: unknown): void {
    const { commandNumber, nid } = (payload ?? {}) as Partial<Ring>;
    if (typeof commandNumber !== 'number') {
      this.undelivered.push({ name, payload, source: `${workflowInfo().runId}/${++this.#arrivals}` });
    }
    this.wake(name, nid);
  }
}
