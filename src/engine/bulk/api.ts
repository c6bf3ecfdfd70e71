import type { Attributes, Parent } from '../api.js';

/**
 * Oracle's `WF_ENGINE_BULK`. An item that fails does not stop the rest: they are stored, and the call then rejects
 * with a `BulkError` that lists the failures. Inside `using()` the rest stay in your transaction, which is still
 * usable, so you choose between committing them and rolling back.
 */
export interface BulkApi {
  /** Creates the items, and runs nothing. */
  createProcess(request: NewItems): Promise<void>;
  /** Workers start the items a few at a time, behind all other work. */
  startProcess(request: BulkRequest<string | { itemKey: string }>): Promise<void>;
  /** Creates the items and starts each at one Start node alone. */
  fastForward(request: FastForwardRequest): Promise<void>;
  /** An item takes all of its values, or none. */
  setItemAttr(request: BulkRequest<{ itemKey: string; attributes: Attributes }>): Promise<void>;
}

export interface BulkRequest<Item> {
  itemType: string;
  items: readonly Item[];
  /** Who asks, for the audit trail. */
  actor?: string;
}

export interface BulkItem {
  itemKey: string;
  userKey?: string;
  owner?: string;
  attributes?: Attributes;
}

/** A string is an item's key. */
export interface NewItems extends BulkRequest<string | BulkItem> {
  /** Without it the selector is asked about the first item, and its answer serves for all. */
  process?: string;
  parent?: Parent;
}

export interface FastForwardRequest extends NewItems {
  /** The label of a Start node of the root process. It may have incoming transitions. */
  activity: string;
  /** DEFERRED, the default, runs the node. NOTIFIED makes it wait for `completeActivity`. */
  activityStatus?: 'DEFERRED' | 'NOTIFIED';
}

export interface FailedItem {
  /** Its place in `items`, from 0. */
  index: number;
  itemKey: string;
  /** What a call for this item alone would have said. */
  code: string;
  message: string;
  choices?: readonly string[];
}
