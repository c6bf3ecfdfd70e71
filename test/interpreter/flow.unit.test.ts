import { describe, expect, test } from 'vitest';
import { backgroundJobs, nextDeadline } from '../../src/interpreter/queries.js';
import { FAILS, walk } from '../support/walk.js';

describe('starting and ending', () => {
  test('E11 every Start node without an incoming transition runs, and one with is only an entry point', async () => {
    const item = await walk(`
    A: { start: true, function: f, next: HOLD }
    B: { start: true, function: f, next: HOLD }
    HOLD: { activity: BLOCK, next: C }
    C: { start: true, function: f, next: END }
    END: { end: true }`);
    expect(item.calls).toEqual(['A', 'B']);
  });

  test('E11 the only Start node runs even though a loop leads back to it', async () => {
    const nodes = `
    A: { start: true, function: f, next: B }
    B: { function: f, on: { AGAIN: A, DONE: END } }
    END: { end: true }`;
    expect((await walk(nodes, { B: 'DONE' })).status.status).toBe('COMPLETE');
  });

  test('E12 an End node runs its own activity first, and gives the process its result', async () => {
    const item = await walk(
      `
    A: { start: true, next: LAST }
    LAST: { function: f, end: DONE }`,
      { LAST: 'IGNORED' },
    );
    expect(item.calls).toEqual(['LAST']);
    expect(item.status).toEqual({ status: 'COMPLETE', result: 'DONE' });
  });

  test('E12 E22 an End forces the other branches, into subprocesses, and cancels only requests', async () => {
    const item = await walk(
      `
    START: { start: true, next: [TELL, SUB, HOLD] }
    TELL: { message: FYI, performer: X }
    SUB: { process: SUB, next: AFTER }
    AFTER: { function: f, next: END }
    HOLD: { activity: BLOCK, next: END }
    END: { end: true }`,
      {},
      {
        processes: `  SUB:
    nodes:
      ASK: { start: true, message: ASK, performer: X, timeout: 1h, next: DONE }
      DONE: { end: true }`,
      },
    );
    expect(item.notifications).toEqual(['TELL', 'ASK']);
    item.complete('HOLD');
    expect(item.nodes).toMatchObject({ MAIN: 'COMPLETE', SUB: 'COMPLETE:#FORCE', ASK: 'COMPLETE:#FORCE' });
    expect(item.calls).not.toContain('AFTER');
    expect(item.notifications).toEqual(['TELL']);
    expect(nextDeadline(item.state)).toBeUndefined();
  });

  test('E9 E12 subprocesses nest, and each parent branches on the result of its child', async () => {
    const item = await walk(
      `
    OUTER: { start: true, process: OUTER, on: { GOOD: WELL, BAD: BADLY } }
    WELL: { end: WELL }
    BADLY: { end: BADLY }`,
      { WORK: 'N' },
      {
        processes: `  OUTER:
    nodes:
      INNER: { start: true, process: INNER, on: { Y: GOOD, N: BAD } }
      GOOD: { end: GOOD }
      BAD: { end: BAD }
  INNER:
    nodes:
      WORK: { start: true, function: f, on: { Y: YES, N: NO } }
      YES: { end: Y }
      NO: { end: N }`,
      },
    );
    expect(item.status.result).toBe('BADLY');
    expect(item.nodes).toMatchObject({ INNER: 'COMPLETE:N', OUTER: 'COMPLETE:BAD' });
  });

  test('E54 completing a Start node begins the item there, without running it or the other Start nodes', async () => {
    const item = await walk(
      `
    A: { start: true, function: f, next: B }
    B: { start: true, function: f, on: { Y: C } }
    C: { function: f, next: END }
    END: { end: true }`,
      {},
      { start: { at: { label: 'B', status: 'COMPLETE', result: 'Y' } } },
    );
    expect(item.calls).toEqual(['C']);
  });
});

describe('transitions', () => {
  const nodes = `
    A: { start: true, function: f, on: { Y: [Y1, Y2], default: OTHER, any: ALWAYS } }
    Y1: { function: f, next: HOLD }
    Y2: { function: f, next: HOLD }
    OTHER: { function: f, next: HOLD }
    ALWAYS: { function: f, next: HOLD }
    HOLD: { activity: BLOCK, end: true }`;

  test('E13 a result follows all its transitions and the Any ones, and not the Default', async () => {
    expect((await walk(nodes, { A: 'Y' })).calls).toEqual(['A', 'Y1', 'Y2', 'ALWAYS']);
  });

  test('E13 another result, or none, follows the Default, which Any does not suppress', async () => {
    expect((await walk(nodes, { A: 'N' })).calls).toEqual(['A', 'OTHER', 'ALWAYS']);
    expect((await walk(nodes)).calls).toEqual(['A', 'OTHER', 'ALWAYS']);
  });

  test('E21 a branch runs until it blocks before the next begins', async () => {
    const item = await walk(`
    START: { start: true, next: [A1, B1] }
    A1: { function: f, next: A2 }
    A2: { function: f, next: BOTH }
    B1: { function: f, next: B2 }
    B2: { function: f, next: BOTH }
    BOTH: { activity: AND, end: true }`);
    expect(item.calls).toEqual(['A1', 'A2', 'B1', 'B2']);
  });

  test('E38 arriving at a node that is still open starts no second instance', async () => {
    const item = await walk(`
    START: { start: true, next: [A, B] }
    A: { function: f, next: ASK }
    B: { function: f, next: ASK }
    ASK: { message: ASK, performer: X, end: true }`);
    expect(item.calls).toEqual(['A', 'ASK', 'B']);
  });

  test('E19 E38 a function that is WAITING runs again at each arrival', async () => {
    const item = await walk(
      `
    START: { start: true, next: [A, B] }
    A: { activity: BLOCK, next: GATHER }
    B: { activity: BLOCK, next: GATHER }
    GATHER: { function: f, end: true }`,
      { GATHER: [{ status: 'WAITING' }, 'OK'] },
    );
    expect(item.complete('A').nodes.GATHER).toBe('WAITING');
    expect(item.complete('B').calls).toEqual(['GATHER', 'GATHER']);
    expect(item.status.status).toBe('COMPLETE');
  });

  test('E23 an FYI completes its node at once and stays open, while a request waits for its result', async () => {
    const item = await walk(`
    TELL: { start: true, message: FYI, performer: X, next: ASK }
    ASK: { message: ASK, performer: X, on: { APPROVED: YES, REJECTED: NO } }
    YES: { end: Y }
    NO: { end: N }`);
    expect(item.nodes).toMatchObject({ TELL: 'COMPLETE', ASK: 'NOTIFIED' });
    expect(item.respond('ASK', 'REJECTED').status.result).toBe('N');
    expect(item.notifications).toEqual(['TELL']);
  });

  test('E31 a failure halts its branch alone, and the item reports it', async () => {
    const item = await walk(
      `
    START: { start: true, next: [A, B] }
    A: { function: f, next: BOTH }
    B: { function: f, next: BOTH }
    BOTH: { activity: AND, end: true }`,
      { A: FAILS },
    );
    expect(item.nodes).toMatchObject({ A: 'ERROR:#EXCEPTION', B: 'COMPLETE', BOTH: 'WAITING', MAIN: 'ACTIVE' });
    expect(item.status).toEqual({ status: 'ERROR', result: '#EXCEPTION' });
  });

  test('E19 E25 a deferred function is called again, not before its date, and the other branches go on', async () => {
    const item = await walk(
      `
    START: { start: true, next: [SLOW, B] }
    SLOW: { function: f, next: BOTH }
    B: { function: f, next: BOTH }
    BOTH: { activity: AND, end: true }`,
      { SLOW: { status: 'DEFERRED', lane: 'background', until: 5000 } },
    );
    expect(item.nodes).toMatchObject({ SLOW: 'DEFERRED', B: 'COMPLETE' });
    expect(backgroundJobs(item.state)).toEqual([]);
    const [{ key }] = backgroundJobs(item.passDeadline().state);
    const done = { type: 'backgroundDone', job: key, outcome: { status: 'COMPLETE' } };
    expect(item.command(done).status.status).toBe('COMPLETE');
  });
});

describe('joins', () => {
  const joinedBy = (activity) => `
    START: { start: true, next: [A, B] }
    A: { activity: BLOCK, next: JOIN }
    B: { activity: BLOCK, next: JOIN }
    JOIN: { activity: ${activity}, next: AFTER }
    AFTER: { function: f, next: HOLD }
    HOLD: { activity: BLOCK, end: true }`;

  test('S3 And is WAITING until every branch has arrived', async () => {
    const item = (await walk(joinedBy('AND'))).complete('B');
    expect(item.nodes.JOIN).toBe('WAITING');
    expect(item.complete('A').calls).toEqual(['AFTER']);
  });

  test('S4 E35 Or passes the first arrival and drops the rest, without cancelling their branches', async () => {
    const item = (await walk(joinedBy('OR'))).complete('B');
    expect(item.nodes.A).toBe('NOTIFIED');
    expect(item.complete('A').calls).toEqual(['AFTER']);
  });

  test.each(['AND', 'OR'])('S3 S4 two branches that arrive at %s together pass it once', async (activity) => {
    const item = await walk(joinedBy(activity));
    item.offer({ type: 'completeActivity', activity: 'A' });
    expect(item.complete('B').calls).toEqual(['AFTER']);
  });

  test('S5 S6 Start, Noop and End do nothing, and Block waits to be completed', async () => {
    const item = await walk(`
    START: { start: true, next: NOTHING }
    NOTHING: { activity: NOOP, next: HOLD }
    HOLD: { activity: BLOCK, next: END }
    END: { end: true }`);
    expect(item.nodes.HOLD).toBe('NOTIFIED');
    expect(item.offer({ type: 'completeActivity', activity: 'NOTHING' })).toBe('WFENG_NOT_NOTIFIED');
    expect(item.complete('HOLD').status).toEqual({ status: 'COMPLETE', result: '#NULL' });
    expect(item.calls).toEqual([]);
  });
});

describe('a stuck process is found at once', () => {
  test.each([
    ['a dead end', 'B: { function: f }', {}],
    ['an unmodelled result', 'B: { function: f, on: { Y: END } }', { B: 'MAYBE' }],
    [
      'a loop back to an Ignore node',
      'B: { function: f, onRevisit: ignore, on: { AGAIN: B, DONE: END } }',
      { B: 'AGAIN' },
    ],
    [
      'an And that can never be satisfied',
      'B: { function: f, on: { Y: BOTH, N: C } }\n    C: { function: f, next: BOTH }\n    BOTH: { activity: AND, next: END }',
      { B: 'Y' },
    ],
  ])('E14 %s', async (_, rest, script) => {
    const item = await walk(
      `
    A: { start: true, next: B }
    END: { end: true }
    ${rest}`,
      script,
    );
    expect(item.status).toEqual({ status: 'ERROR', result: '#STUCK' });
    expect(item.nodes.B).toMatch(/^COMPLETE/);
    expect(item.failures).toEqual(['MAIN: stuck']);
  });

  test('E14 a dead end is no error while another branch is open', async () => {
    const item = await walk(`
    START: { start: true, next: [DEAD, HOLD] }
    DEAD: { function: f }
    HOLD: { activity: BLOCK, end: true }`);
    expect(item.status.status).toBe('ACTIVE');
  });

  test('E14 only the innermost process is stuck, and its timeout still frees it', async () => {
    const item = await walk(
      `
    SUB: { start: true, process: SUB, timeout: 1h, on: { default: END, timeout: END } }
    END: { end: true }`,
      {},
      { processes: '  SUB:\n    nodes:\n      DEAD: { start: true, function: f }' },
    );
    expect(item.nodes).toMatchObject({ MAIN: 'ACTIVE', SUB: 'ERROR:#STUCK' });
    expect(item.passDeadline().status.status).toBe('COMPLETE');
  });
});

describe('timeouts', () => {
  test('E28 E29 a timeout cancels the request, and follows the Timeout transition but no Default or Any', async () => {
    const item = await walk(`
    ASK: { start: true, message: ASK, performer: X, timeout: 1h, on: { timeout: LATE, default: OTHER, any: OTHER } }
    LATE: { activity: BLOCK, end: true }
    OTHER: { function: f, end: true }`);
    expect(item.passDeadline().nodes).toEqual({ MAIN: 'ACTIVE', ASK: 'COMPLETE:#TIMEOUT', LATE: 'NOTIFIED' });
    expect(item.notifications).toEqual([]);
  });

  test('E29 with no Timeout transition the node is in error, and Default is no substitute', async () => {
    const item = await walk(`
    ASK: { start: true, message: ASK, performer: X, timeout: 1h, next: END }
    END: { end: true }`);
    expect(item.passDeadline().status).toEqual({ status: 'ERROR', result: '#TIMEOUT' });
    expect(item.notifications).toEqual([]);
    expect(nextDeadline(item.state)).toBeUndefined();
  });

  test('E27 E29 a reminder that leads to itself is sent each period, with a new deadline each time', async () => {
    const item = await walk(`
    ASK: { start: true, message: ASK, performer: X, timeout: 1h, on: { timeout: [ASK, TELL], default: END } }
    TELL: { message: FYI, performer: X }
    END: { end: true }`);
    item.passDeadline().passDeadline();
    expect(item.calls).toEqual(['ASK', 'ASK', 'TELL', 'ASK', 'TELL']);
    expect(nextDeadline(item.state).at).toBe(3 * 3_600_000);
  });

  test('E28 nested subprocesses each have their own timeout, which forces what is open inside', async () => {
    const item = await walk(
      `
    OUTER: { start: true, process: OUTER, timeout: 3h, on: { default: END, timeout: LATE } }
    END: { end: true }
    LATE: { end: LATE }`,
      {},
      {
        processes: `  OUTER:
    nodes:
      INNER: { start: true, process: INNER, timeout: 2h, on: { default: DONE, timeout: INNER } }
      DONE: { end: true }
  INNER:
    nodes:
      ASK: { start: true, message: ASK, performer: X, end: true }`,
      },
    );
    expect(item.passDeadline().calls).toEqual(['ASK', 'ASK']);
    expect(item.passDeadline().now).toBe(3 * 3_600_000);
    expect(item.status.result).toBe('LATE');
    expect(item.nodes).toMatchObject({ OUTER: 'COMPLETE:#TIMEOUT', INNER: 'COMPLETE:#FORCE', ASK: 'COMPLETE:#FORCE' });
    expect(item.notifications).toEqual([]);
  });
});

describe('post-notification functions', () => {
  const nodes = `
    ASK: { start: true, message: ASK, function: f, performer: X, timeout: 1h, on: { APPROVED: YES, REJECTED: NO, timeout: LATE } }
    YES: { end: Y }
    NO: { end: N }
    LATE: { end: LATE }`;

  test('E42 E44 it is not called on sending, and with no result of its own keeps the response', async () => {
    const item = await walk(nodes);
    expect(item.calls).toEqual(['ASK']);
    expect(item.respond('ASK', 'APPROVED').status.result).toBe('Y');
  });

  test('E44 its result replaces the response, or the timeout', async () => {
    expect((await walk(nodes, { ASK: 'REJECTED' })).respond('ASK', 'APPROVED').status.result).toBe('N');
    expect((await walk(nodes, { 'ASK:TIMEOUT': 'APPROVED' })).passDeadline().status.result).toBe('Y');
    expect((await walk(nodes)).passDeadline().status.result).toBe('LATE');
  });

  test('E44 WAITING keeps the node open for more responses, and is not stuck', async () => {
    const item = (await walk(nodes, { ASK: [{ status: 'WAITING' }, 'REJECTED'] })).respond('ASK', 'APPROVED');
    expect(item.nodes).toEqual({ MAIN: 'ACTIVE', ASK: 'WAITING' });
    expect(item.respond('ASK', 'APPROVED').status.result).toBe('N');
  });

  test('E44 WAITING at a timeout does not time out again', async () => {
    const item = (await walk(nodes, { 'ASK:TIMEOUT': { status: 'WAITING' } })).passDeadline();
    expect(nextDeadline(item.state)).toBeUndefined();
    expect(item.notifications).toEqual(['ASK']);
  });

  test('a response that the function has yet to act on does not time out', async () => {
    const backsOff = { status: 'DEFERRED', lane: 'turn', until: 2 * 3_600_000, failed: true };
    const item = (await walk(nodes, { ASK: [backsOff] })).respond('ASK', 'APPROVED');
    expect(item.passDeadline().status.result).toBe('Y');
  });

  test('E44 its failure puts the node in error', async () => {
    expect((await walk(nodes, { ASK: FAILS })).respond('ASK', 'APPROVED').nodes.ASK).toBe('ERROR:#EXCEPTION');
  });
});
