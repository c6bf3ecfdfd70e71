import type { Transaction } from '../db/database.js';
import { InvalidInputError, NotFoundError, RefusedError, type RouteslipError, SetupError } from '../errors.js';

/** Does `work` in a savepoint, and gives its refusal, if it met one. An outage is no refusal, and is thrown. */
export function refusalOf(
  db: Pick<Transaction, 'transaction'>,
  work: (tx: Transaction) => Promise<unknown>,
): Promise<RouteslipError | undefined> {
  return db.transaction(work).then(
    () => undefined,
    (error: unknown) => (isRefusal(error) ? error : Promise.reject(error)),
  );
}

function isRefusal(error: unknown): error is RouteslipError {
  if (error instanceof SetupError) return error.code === 'WFENG_FUNCTION_MISSING';
  return [RefusedError, InvalidInputError, NotFoundError].some((kind) => error instanceof kind);
}
