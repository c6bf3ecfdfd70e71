import type pg from 'pg';

/**
 * A pooled connection for the length of one transaction. A round trip costs more than most of our statements, so one
 * whose result nobody needs can be held back, to travel with the next.
 */
export class OwnConnection {
  readonly #client: pg.PoolClient;
  #held: string[] = [];

  constructor(client: pg.PoolClient) {
    this.#client = client;
  }

  hold(statement: string): void {
    this.#held.push(statement);
  }

  async query<Row extends pg.QueryResultRow>(config: pg.QueryConfig): Promise<pg.QueryResult<Row>> {
    const held = this.#held.splice(0);
    if (held.length === 0) return this.#client.query<Row>(config);
    // PostgreSQL takes several statements at once only if none has parameters.
    if (!config.values) return this.#client.query<Row>({ ...config, text: [...held, config.text].join('; ') });
    await this.#client.query(held.join('; '));
    return this.#client.query<Row>(config);
  }

  hangUp(): void {
    void this.#client.end();
  }

  /** A connection that is still in a transaction could not roll back, and must not be handed out again. */
  release(): void {
    this.#client.release(this.#client.getTransactionStatus() !== 'I');
  }
}
