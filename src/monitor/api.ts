import type { ActivityStatus, Attributes, Item, ItemId } from '../engine/api.js';
import type { ItemStatus } from '../interpreter/state.js';

/** Finds items, and tells their past. It only reads. */
export interface MonitorApi {
  /** The items that match every filter given, the newest first. */
  items(request?: ItemSearch): Promise<ItemPage>;
  /** Every visit, notification, response and intervention, the oldest first. */
  history(request: ItemId): Promise<HistoryEntry[]>;
}

export interface ItemSearch {
  itemType?: string;
  /** In both keys, `*` stands for any text. */
  itemKey?: string;
  userKey?: string;
  /** With a list, any of them. */
  status?: ItemStatus['status'] | readonly ItemStatus['status'][];
  owner?: string;
  /** Each range includes its `From`, and not its `Before`. */
  beganFrom?: Date;
  beganBefore?: Date;
  endedFrom?: Date;
  endedBefore?: Date;
  /** The `LABEL` or `PROCESS:LABEL` of a node that is open. */
  waitingAt?: string;
  /** Values that attributes must have. Null finds those that are empty. */
  attributes?: Attributes;
  parent?: ItemId;
  /** 100 by default, and at most 10,000. */
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string;
}

export interface ItemPage {
  items: ItemSummary[];
  /** Null on the last page. Items that are created or purged meanwhile do not shift the pages. */
  next: string | null;
}

export interface ItemSummary extends Omit<Item, 'attributes' | 'activities' | 'refusals'> {
  /** The labels of its open nodes, subprocesses aside. */
  waitingAt: string[];
}

export type HistoryEntry = VisitEntry | NotificationEntry | ResponseEntry | AuditEntry;

/** A node was reached. Its status is that of today. */
export interface VisitEntry extends ActivityStatus {
  type: 'visit';
  date: Date;
  /** False once a loop, a retry or a move to a new version has replaced it. */
  current: boolean;
}

export interface NotificationEntry {
  type: 'notification';
  date: Date;
  nid: number;
  /** The node that sent it. */
  label: string;
  recipient: string;
  subject: string;
  status: 'OPEN' | 'CLOSED' | 'CANCELED';
  endDate: Date | null;
}

/** A notification was answered, or an FYI closed. */
export interface ResponseEntry {
  type: 'response';
  date: Date;
  nid: number;
  label: string;
  responder: string;
  result: string | null;
  comment: string | null;
}

/** Someone intervened. */
export interface AuditEntry {
  type: 'audit';
  date: Date;
  actor: string | null;
  /** SUSPEND, RESUME, ABORT, RETRY, SKIP, REWIND, COMPLETE, ASSIGN, FORK, MIGRATE, or SET_ and what was set. */
  action: string;
  /** The node, as `PROCESS:LABEL`, or the attribute. */
  target: string | null;
  detail: Record<string, unknown> | null;
}
