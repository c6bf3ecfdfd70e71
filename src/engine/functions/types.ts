import type { QueryConfig, QueryResult, QueryResultRow } from 'pg';
import type { Notification } from '../../notifications/api.js';
import type { AttributeInput, AttributeValue } from '../../values/value.js';
import type { Library } from '../library.js';

export interface FunctionContext {
  itemType: string;
  itemKey: string;
  userKey: string | null;
  /** The node's label. Empty for a selector that is choosing a process. */
  label: string;
  attributes: AttributeAccess;
  /** The node's activity attributes, each resolved when it is read. */
  params: Readonly<Record<string, AttributeValue>>;
  /** The step's transaction: what is written here commits with the step, exactly once, or not at all. */
  db: FunctionDatabase;
  /** The library, inside the same transaction. */
  wf: Library;
  /** The same on every try of this call, and on no other. For effects outside PostgreSQL, which may be repeated. */
  idempotencyKey: string;
  /** Aborted when the time limit passes, the node is closed under a background function, or the worker stops. */
  signal: AbortSignal;
  /** For a post-notification function: the notification, with the response that is being given or was last given. */
  notification?: Notification & { originalRecipient: string };
}

export interface AttributeAccess {
  get(name: string): AttributeValue;
  set(name: string, value: AttributeInput): void;
  has(name: string): boolean;
}

export interface FunctionDatabase {
  query<Row extends QueryResultRow = QueryResultRow>(
    query: string | QueryConfig,
    values?: unknown[],
  ): Promise<QueryResult<Row>>;
}

/** A result code, nothing, or one of `COMPLETE:x`, `WAITING`, `DEFERRED[:date]`, `NOTIFIED[:nid[:user]]`, `ERROR:x`. */
// biome-ignore lint/suspicious/noConfusingVoidType: a handler with no return statement returns void
export type FunctionResult = string | null | undefined | void;

export type Handler = (context: FunctionContext) => FunctionResult | Promise<FunctionResult>;

/** `setContext` and `testContext` are a selector's. A mode with no handler does nothing. */
export const MODES = [
  'run',
  'cancel',
  'retry',
  'skip',
  'timeout',
  'validate',
  'respond',
  'setContext',
  'testContext',
] as const;

export type Mode = (typeof MODES)[number];

export type Handlers = Partial<Record<Mode, Handler>>;

/** Functions by the names that definitions use. A bare handler is the one for `run`. */
export type Functions = Readonly<Record<string, Handler | Handlers>>;

/** Gives the handlers their types. It changes nothing. */
export function defineFunctions(functions: Functions): Functions {
  return functions;
}
