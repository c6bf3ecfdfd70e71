import pg from 'pg';
import { InvalidInputError } from '../errors.js';
import { translate } from './errors.js';
import { OwnConnection } from './own-connection.js';

/** The part of a `pg` client that Routeslip needs. */
export interface PgClient {
  query<Row extends pg.QueryResultRow>(config: pg.QueryConfig): Promise<pg.QueryResult<Row>>;
}

/** A pool, a caller's connection or an open transaction, behind one face. Refusals from SQL arrive typed. */
export interface Database {
  /** True when work done here commits or rolls back with a transaction that someone else ends. */
  readonly joined: boolean;
  rows<Row extends object>(text: string, values?: unknown[]): Promise<Row[]>;
  /** All or nothing: a transaction of its own, or a savepoint in the one that is open. */
  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
}

export interface Transaction extends Database {
  readonly client: PgClient;
}

/** The row of a query that always gives exactly one. */
export async function one<Row extends object>(db: Database, text: string, values?: unknown[]): Promise<Row> {
  const [row] = await db.rows<Row>(text, values);
  if (!row) throw new Error(`No row came from: ${text}`);
  return row;
}

/** Ends a transaction of our own at once, where a rollback would queue behind a query that may never end. */
export function hangUp({ client }: Transaction): void {
  if (client instanceof OwnConnection) client.hangUp();
}

/** Runs a statement now or, on a connection of our own, together with the next one, which then throws its error. */
export async function runWithNext(client: PgClient, statement: string): Promise<void> {
  if (client instanceof OwnConnection) client.hold(statement);
  else await run(client, statement);
}

/** A value as SQL, for a statement that travels with another and so can have no parameters. */
export function literal(value: string | number): string {
  return pg.escapeLiteral(String(value));
}

const BEGIN = 'begin isolation level read committed';
const NO_ACTIVE_TRANSACTION = '25P01';

export function onPool(pool: pg.Pool): Database {
  return {
    joined: false,
    rows: (text, values) => rows(pool, text, values),
    async transaction(work) {
      const client = new OwnConnection(
        await pool.connect().catch((error: unknown) => Promise.reject(translate(error))),
      );
      return commitOrRollBack(client, work).finally(() => client.release());
    },
  };
}

/** A caller's connection. Each call has a savepoint, so a refusal leaves the caller's transaction usable. */
export function onClient(client: PgClient): Database {
  if (typeof client?.query !== 'function' || 'idleCount' in client) {
    throw new InvalidInputError(
      'WFENG_INVALID_ARGUMENT',
      'using() takes one connection, such as the result of pool.connect(). A pool has no transaction to join.',
    );
  }
  const transaction: Database['transaction'] = (work) =>
    takingTurns(client, async () => {
      const isOpen = await run(client, 'savepoint routeslip').then(
        () => true,
        (error: { code?: string }) => (error.code === NO_ACTIVE_TRANSACTION ? false : Promise.reject(error)),
      );
      return isOpen ? releaseOrRollBack(client, work) : commitOrRollBack(client, work);
    });
  return { joined: true, rows: (text, values) => transaction((tx) => tx.rows(text, values)), transaction };
}

/** A connection that is known to be in a transaction. */
export function inTransaction(client: PgClient): Transaction {
  return {
    joined: true,
    client,
    rows: (text, values) => rows(client, text, values),
    async transaction(work) {
      await run(client, 'savepoint routeslip');
      return releaseOrRollBack(client, work);
    },
  };
}

async function commitOrRollBack<T>(client: PgClient, work: (tx: Transaction) => Promise<T>): Promise<T> {
  await runWithNext(client, BEGIN);
  return finish(client, work, 'commit', 'rollback');
}

function releaseOrRollBack<T>(client: PgClient, work: (tx: Transaction) => Promise<T>): Promise<T> {
  return finish(client, work, 'release routeslip', 'rollback to routeslip; release routeslip');
}

async function finish<T>(
  client: PgClient,
  work: (tx: Transaction) => Promise<T>,
  keep: string,
  undo: string,
): Promise<T> {
  try {
    const result = await work(inTransaction(client));
    await run(client, keep);
    return result;
  } catch (error) {
    // If this fails too the connection is gone, and the first error says more about why.
    await run(client, undo).catch(() => undefined);
    throw error;
  }
}

const lastCall = new WeakMap<PgClient, Promise<unknown>>();

/** Calls made at once on one connection would tangle their savepoints. */
function takingTurns<T>(client: PgClient, call: () => Promise<T>): Promise<T> {
  const result = (lastCall.get(client) ?? Promise.resolve()).then(call, call);
  lastCall.set(client, result);
  return result;
}

const { builtins } = pg.types;

/** Our own parsers, because the program that lends us its connection may have replaced the global ones. */
const parsers = new pg.TypeOverrides();
parsers.setTypeParser(builtins.INT8, Number);
parsers.setTypeParser(builtins.NUMERIC, String);
parsers.setTypeParser(builtins.JSON, JSON.parse);
parsers.setTypeParser(builtins.JSONB, JSON.parse);
parsers.setTypeParser(builtins.TIMESTAMPTZ, (text) => new Date(text));

async function rows<Row extends object>(client: PgClient, text: string, values?: unknown[]): Promise<Row[]> {
  const result = await run<Row>(client, text, values);
  // Several statements in one text give a list of results.
  return [result].flat().at(-1)?.rows ?? [];
}

async function run<Row extends object>(
  client: PgClient,
  text: string,
  values?: unknown[],
): Promise<pg.QueryResult<Row>> {
  try {
    return await client.query<Row>({ text, values, types: parsers });
  } catch (error) {
    throw translate(error);
  }
}
