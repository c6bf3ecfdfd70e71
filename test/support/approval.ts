import { traced } from './stack.js';

/** An item type with a function, a request to role APPROVERS, and another function. TIMEOUT is in minutes. */
export const APPROVAL = `
itemType: APPROVAL
attributes:
  AMOUNT: number
  NOTE: text
  TIMEOUT: number
messages:
  ASK:
    subject: Approve &AMOUNT?
    body: Please see &NOTE.
    result: WFSTD_APPROVAL
    attributes:
      NOTE: { source: respond }
processes:
  MAIN:
    nodes:
      BEFORE: { start: true, function: before, next: ASK }
      ASK:
        message: ASK
        performer: APPROVERS
        timeout: { attribute: TIMEOUT }
        on: { APPROVED: AFTER, REJECTED: REFUSED, timeout: LATE }
      AFTER: { function: after, next: GRANTED }
      GRANTED: { end: APPROVED }
      REFUSED: { end: REJECTED }
      LATE: { end: LATE }
`;

export const SECOND = 1 / 60;

/** Functions that trace their label, then do whatever a test has put in `during` under `itemKey LABEL`. */
export function approvalFunctions() {
  const during = new Map();
  const run = async (context) => {
    await traced(context);
    return during.get(`${context.itemKey} ${context.label}`)?.(context);
  };
  return {
    functions: { before: run, after: run },
    run,
    on: ({ itemKey }, label, act) => during.set(`${itemKey} ${label}`, act),
  };
}

export const GRANTED = { status: 'COMPLETE', result: 'APPROVED' };
