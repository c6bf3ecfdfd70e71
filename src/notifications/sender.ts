import type { Transaction } from '../db/database.js';
import type { StoredNotification } from './stored.js';
import type { PendingAction } from './types.js';

export type ActionMode = 'validate' | 'respond' | 'forward' | 'transfer' | 'question' | 'answer';

/** The node or the callback behind a notification. It is handed in, because the engine stands above notifications. */
export interface Sender {
  /** Throws to veto the action, which has not yet been taken. */
  consider(mode: ActionMode, notification: StoredNotification, action: PendingAction): Promise<void>;
  /** The notification is closed. */
  take(answered: StoredNotification): Promise<void>;
}

export type SenderOf = (tx: Transaction, notification: StoredNotification) => Promise<Sender>;

/** A notification that is locked and open, with all that acting on it takes. */
export interface Held {
  tx: Transaction;
  notification: StoredNotification;
  sender: Sender;
}
