import { Connection } from './pool.js';

type Subscriber = (payload: string) => void;

const RECONNECT_MS = 1000;

/**
 * LISTEN on a connection of its own. Notices only shorten a wait: they are lost while the connection is down, and
 * behind some poolers, so every subscriber also polls.
 */
export class Listener {
  readonly #databaseUrl: string;
  readonly #subscribers = new Map<string, Set<Subscriber>>();
  #connection?: Connection;
  #listening?: Promise<unknown>;
  #retry?: NodeJS.Timeout;

  constructor(databaseUrl: string, channels: readonly string[]) {
    this.#databaseUrl = databaseUrl;
    for (const channel of channels) this.#subscribers.set(channel, new Set());
  }

  /** Resolves, once notices are being received or that has failed, to the function that ends the subscription. */
  async subscribe(channel: string, subscriber: Subscriber): Promise<() => void> {
    const subscribers = this.#subscribers.get(channel);
    if (!subscribers) throw new Error(`This listener was not made for channel ${channel}.`);
    subscribers.add(subscriber);
    this.#listening ??= this.#listen();
    await this.#listening;
    return () => subscribers.delete(subscriber);
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    clearTimeout(this.#retry);
    await connection?.end();
  }

  async #listen(): Promise<void> {
    const connection = new Connection({ connectionString: this.#databaseUrl });
    this.#connection = connection;
    connection.on('notification', ({ channel, payload = '' }) => {
      for (const subscriber of this.#subscribers.get(channel) ?? []) subscriber(payload);
    });
    connection.once('end', () => {
      if (this.#connection === connection) this.#retry = setTimeout(() => this.#listen(), RECONNECT_MS);
    });
    try {
      await connection.connect();
      await connection.query([...this.#subscribers.keys()].map((channel) => `listen ${channel}`).join('; '));
    } catch {
      await connection.end();
    }
  }
}
