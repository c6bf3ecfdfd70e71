import pg from 'pg';

const CONNECT_TIMEOUT_MS = 10_000;
/** A new connection has to plan every statement of our SQL functions again, so one is not given up lightly. */
const IDLE_TIMEOUT_MS = 300_000;

/** Gives up on a server that does not answer, while a caller may wait for a free connection as long as it takes. */
export class Connection extends pg.Client {
  constructor(config: pg.ClientConfig = {}) {
    super({ application_name: 'routeslip', keepAlive: true, ...config, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
    // Whoever uses the connection next gets the error. Without a listener it would end the process.
    this.on('error', () => undefined);
  }
}

export function createPool(databaseUrl: string, size: number): pg.Pool {
  const pool = new pg.Pool({
    connectionString: databaseUrl,
    max: size,
    idleTimeoutMillis: IDLE_TIMEOUT_MS,
    allowExitOnIdle: true,
    Client: Connection,
  });
  // The pool replaces an idle connection that it loses.
  pool.on('error', () => undefined);
  return pool;
}
