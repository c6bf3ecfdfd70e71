import { expect } from 'vitest';

/** An item type with one process, MAIN, made of these YAML nodes. */
export function itemType(name, nodes, more = '') {
  return `itemType: ${name}
attributes:
  AMOUNT: { type: number, default: 10 }
  NOTE: text
  DUE: date
  APPROVER: { type: role, default: MANAGER }
messages:
  ASK: { subject: Approve &AMOUNT?, result: WFSTD_APPROVAL }
  TELL: { subject: Noted &AMOUNT }
processes:
  MAIN:
    nodes:${nodes.replace(/^ {2}/gm, '      ')}
${more}`;
}

export const ASKS = 'message: ASK, performer: { attribute: APPROVER }';

/** What a call rejects with. */
export function failureOf(call) {
  return call.then(
    () => Promise.reject(new Error('The call succeeded.')),
    (error) => error,
  );
}

/** Resolves when a connection to this database waits for a lock. */
export function untilBlocked({ sql }) {
  const waiting = "select pid from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
  return expect.poll(() => sql(waiting)).not.toEqual([]);
}
