import { describe, expect, test } from 'vitest';
import { nextDeadline } from '../../src/interpreter/queries.js';
import { transition } from '../../src/interpreter/transition.js';
import { FAILS, walk } from '../support/walk.js';

const NODES = `
    FIRST: { start: true, function: f, next: [SUB, SIDE] }
    SIDE: { activity: BLOCK, next: SIDE_WORK }
    SIDE_WORK: { function: f }
    SUB: { process: SUB, on: { OK: LAST, default: GIVEN_UP } }
    LAST: { function: f, end: DONE }
    GIVEN_UP: { end: GIVEN_UP }`;
const processes = `  SUB:
    nodes:
      PREPARE: { start: true, function: f, on: { default: ASK, QUICK: OK } }
      ASK: { message: ASK, performer: X, timeout: 1h, on: { default: FINISH, timeout: ASK } }
      FINISH: { function: f, next: OK }
      OK: { end: OK }`;

async function started(script = {}) {
  const item = await walk(NODES, script, { processes });
  item.calls = [];
  return item;
}

describe('suspending', () => {
  test('E26 O15 a response is taken, but its successor shows as DEFERRED and runs only on resuming', async () => {
    const item = (await started()).command({ type: 'suspend' }).respond('ASK', 'APPROVED');
    expect(item.status.status).toBe('SUSPENDED');
    expect(item.nodes).toMatchObject({ MAIN: 'SUSPEND', ASK: 'COMPLETE:APPROVED', FINISH: 'DEFERRED' });
    expect(item.calls).toEqual([]);
    expect(item.command({ type: 'resume' }).calls).toEqual(['FINISH', 'LAST']);
  });

  test('E54 a suspended subprocess holds its own nodes and timers, and no others', async () => {
    const item = (await started()).command({ type: 'suspend', activity: 'SUB' });
    expect(nextDeadline(item.state)).toBeUndefined();
    expect(item.complete('SIDE').calls).toEqual(['SIDE_WORK']);
    expect(item.status.status).toBe('ACTIVE');
    expect(nextDeadline(item.command({ type: 'resume', activity: 'MAIN:SUB' }).state).visit.label).toBe('ASK');
  });

  test('E54 only what is active can be suspended, and only what is suspended resumed', async () => {
    const item = await started();
    expect(item.offer({ type: 'resume' })).toBe('WFENG_NOT_SUSPENDED');
    expect(item.command({ type: 'suspend' }).offer({ type: 'suspend' })).toBe('WFENG_NOT_ACTIVE');
  });
});

describe('aborting', () => {
  test('E54 O16 the root takes the given result, and all inside it is forced', async () => {
    const item = (await started()).command({ type: 'abort', result: '#TIMEOUT' });
    expect(item.status).toEqual({ status: 'COMPLETE', result: '#TIMEOUT' });
    expect(item.nodes).toMatchObject({ SUB: 'COMPLETE:#FORCE', ASK: 'COMPLETE:#FORCE', PREPARE: 'COMPLETE' });
    expect(item.notifications).toEqual([]);
    expect(item.offer({ type: 'abort' })).toBe('WFENG_ITEM_COMPLETE');
  });

  test('E18 the functions of nodes that are still open are cancelled, even while suspended', async () => {
    const item = (await started({ PREPARE: { status: 'NOTIFIED' } })).command({ type: 'suspend' });
    expect(item.command({ type: 'abort' }).calls).toEqual(['PREPARE:CANCEL']);
  });

  test('E54 the parent of an aborted subprocess branches on the result', async () => {
    expect((await started()).command({ type: 'abort', activity: 'SUB', result: 'OK' }).status.result).toBe('DONE');
    expect((await started()).command({ type: 'abort', activity: 'SUB' }).status.result).toBe('GIVEN_UP');
  });
});

describe('handling errors', () => {
  test('E18 O17 retry cancels the node, lets it prepare, and runs it again', async () => {
    const item = await started({ PREPARE: [FAILS] });
    item.showsRetry = true;
    expect(item.retry('PREPARE').calls).toEqual(['PREPARE:CANCEL', 'PREPARE:RETRY', 'PREPARE', 'ASK']);
    expect(item.status.status).toBe('ACTIVE');
  });

  test('O17 skip completes the node with the given result, without running it', async () => {
    expect((await started({ PREPARE: FAILS })).skip('PREPARE', 'QUICK').calls).toEqual(['PREPARE:CANCEL', 'LAST']);
  });

  test('O18 rewinding stops the current node and cancels all that followed the target, backwards', async () => {
    const item = (await started()).complete('SIDE');
    item.calls = [];
    expect(item.retry('FIRST').calls).toEqual([
      'SIDE_WORK:CANCEL',
      'PREPARE:CANCEL',
      'FIRST:CANCEL',
      'FIRST',
      'PREPARE',
      'ASK',
    ]);
    expect(item.notifications).toEqual(['ASK']);
  });

  test('E54 rewinding a finished item into a subprocess makes the enclosing processes active again', async () => {
    const item = (await started()).respond('ASK', 'APPROVED');
    item.calls = [];
    expect(item.retry('SUB:ASK').calls).toEqual(['LAST:CANCEL', 'FINISH:CANCEL', 'ASK']);
    expect(item.nodes).toMatchObject({ MAIN: 'ACTIVE', SUB: 'ACTIVE', ASK: 'NOTIFIED', PREPARE: 'COMPLETE' });
    expect(item.respond('ASK', 'APPROVED').status).toEqual({ status: 'COMPLETE', result: 'DONE' });
  });

  test('E54 a node that never ran can be retried, in a subprocess that never began', async () => {
    const item = await started({ FIRST: FAILS });
    expect(item.retry('FINISH').calls).toEqual(['FINISH', 'LAST']);
  });

  test('E54 a branch that was forced does not count for an And after a rewind', async () => {
    const item = await walk(
      `
    START: { start: true, next: [ASK, WORK] }
    ASK: { message: ASK, performer: X, next: BOTH }
    WORK: { function: f, on: { GOOD: BOTH, BAD: END } }
    BOTH: { activity: AND, next: PAY }
    PAY: { function: f, next: END }
    END: { end: true }`,
      { WORK: ['BAD', 'GOOD'] },
    );
    expect(item.retry('WORK').calls).not.toContain('PAY');
    expect(item.retry('ASK').respond('ASK', 'APPROVED').calls).toContain('PAY');
  });

  test('E14 E54 a stuck process is mended by skipping the node that led nowhere, or by starting it over', async () => {
    const nodes = `
    A: { start: true, function: f, on: { Y: END } }
    END: { end: true }`;
    expect((await walk(nodes, { A: 'N' })).skip('A', 'Y').status.status).toBe('COMPLETE');
    expect((await walk(nodes, { A: ['N', 'Y'] })).retry('MAIN').calls).toEqual(['A', 'A:CANCEL', 'A']);
  });

  test('E10 a label that two processes use needs its process', async () => {
    const item = await walk(
      `
    START: { start: true, next: [HOLD, SUB] }
    HOLD: { activity: BLOCK, end: OUTER }
    SUB: { process: SUB, end: INNER }`,
      {},
      { processes: '  SUB:\n    nodes:\n      HOLD: { start: true, activity: BLOCK, end: true }' },
    );
    expect(item.offer({ type: 'completeActivity', activity: 'HOLD' })).toBe('WFENG_AMBIGUOUS');
    expect(item.complete('SUB:HOLD').status.result).toBe('INNER');
  });
});

test('an alarm is a deadline while its node waits, but not in a suspension, and a timeout at the same time goes first', async () => {
  const item = await started();
  const { visit, at: due } = nextDeadline(item.state);
  const withAlarm = (at) => transition(item.plan.graph, item.state, { type: 'alarm', visit: visit.id, at }).state;
  expect(nextDeadline(withAlarm(due - 1))).toMatchObject({ type: 'alarm', at: due - 1 });
  expect(nextDeadline(withAlarm(due)).type).toBe('timeout');
  item.state = withAlarm(due - 1);
  expect(nextDeadline(item.command({ type: 'suspend' }).state)).toBeUndefined();
  expect(nextDeadline(item.command({ type: 'resume' }).respond('ASK', 'APPROVED').state)).toBeUndefined();
});
