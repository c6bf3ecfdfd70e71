import { RefusedError } from '../../errors.js';
import type { FailedItem } from './api.js';

const MOST_IN_MESSAGE = 5;

/** Some items of a bulk call failed, and the others did not. `failedItems` is Oracle's `g_FailedItems`. */
export class BulkError extends RefusedError {
  readonly failedItems: readonly FailedItem[];
  readonly succeeded: number;

  constructor(failedItems: readonly FailedItem[], succeeded: number) {
    const hidden = failedItems.length - MOST_IN_MESSAGE;
    const lines = [
      `${failedItems.length} of ${failedItems.length + succeeded} items failed, and ${succeeded} succeeded.`,
      ...failedItems.slice(0, MOST_IN_MESSAGE).map(({ itemKey, message }) => `${itemKey}: ${message}`),
      ...(hidden > 0 ? [`The error's failedItems has the other ${hidden}.`] : []),
    ];
    super('WFENG_BULK_OPER', lines.join('\n'));
    this.failedItems = failedItems;
    this.succeeded = succeeded;
  }
}
