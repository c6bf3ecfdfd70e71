import { ApplicationFailure } from '@temporalio/activity';
import type { Database } from '../db/database.js';
import { isOutage } from '../db/errors.js';
import { RouteslipError } from '../errors.js';
import { purgeBatch } from '../purge/batches.js';
import { readScope } from '../purge/scope.js';
import type { PurgeActivities } from './purge-contract.js';

export function createPurgeActivities(db: Database): PurgeActivities {
  return {
    readPurgeScope: (request) =>
      readScope(db, request).catch((error: unknown) => {
        if (isOutage(error) || !(error instanceof RouteslipError)) throw error;
        throw ApplicationFailure.nonRetryable(error.message, error.code);
      }),
    purgeBatch: (request) => purgeBatch(db, request),
  };
}
