import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Counterparts } from '../../src/interpreter/counterparts.js';
import { move } from '../../src/interpreter/move.js';
import { isOpen, nextDeadline } from '../../src/interpreter/queries.js';
import { chooser, RESULTS, randomChoices, randomPlan } from '../support/random-graphs.js';
import { FAILS, Walk, walk } from '../support/walk.js';

const ASKS = 'message: ASK, performer: SYSADMIN';

/** Moves a walk to another plan, as the engine would, and gives the obstacles. */
function moveToPlan(item, plan, mapping = {}) {
  const { state, effects, obstacles } = move(item.state, {
    counterparts: new Counterparts(item.plan, plan, new Map(Object.entries(mapping))),
    past: [...item.rows.values()].filter((visit) => !isOpen(visit)),
    deadlineOf: () => item.now + 5000,
  });
  if (obstacles.length > 0) return obstacles;
  for (const { type, visit } of effects) if (type === 'cleared') item.rows.delete(visit.id);
  for (const visit of state.visits) item.rows.set(visit.id, visit);
  Object.assign(item, { state, plan });
  return obstacles;
}

async function moveTo(item, nodes, mapping = {}, options = {}) {
  const obstacles = moveToPlan(item, (await walk(nodes, {}, options)).plan, mapping);
  item.calls = [];
  item.run();
  return obstacles.map(({ code, message }) => `${code}: ${message}`);
}

describe('labels', () => {
  const OLD = `
    A: { start: true, function: f, next: ASK }
    ASK: { ${ASKS}, next: DONE }
    DONE: { end: true }`;

  test('a waiting node goes on along the new transitions', async () => {
    const item = await walk(OLD);
    expect(
      await moveTo(item, `${OLD.replace('next: DONE', 'next: NEW')}\n    NEW: { function: f, next: DONE }`),
    ).toEqual([]);
    expect(item.respond('ASK', 'APPROVED').calls).toEqual(['NEW']);
    expect(item.status.status).toBe('COMPLETE');
  });

  test.each(['ASK', 'MAIN:ASK'])('a renamed node needs a mapping, here of %s', async (old) => {
    const item = await walk(OLD);
    const renamed = OLD.replace('next: ASK', 'next: REVIEW').replace('ASK: {', 'REVIEW: {');
    expect(await moveTo(item, renamed)).toEqual([
      expect.stringMatching(/^WFENG_MIGRATE_MISSING: MAIN:ASK is NOTIFIED/),
    ]);
    expect(await moveTo(item, renamed, { [old]: 'REVIEW' })).toEqual([]);
    expect(item.respond('REVIEW', 'APPROVED').status.status).toBe('COMPLETE');
  });

  test('a waiting node cannot become another kind, but one in error can', async () => {
    const blocking = OLD.replace(ASKS, 'activity: BLOCK');
    expect(await moveTo(await walk(OLD), blocking)).toEqual([expect.stringMatching(/CHANGED.*as a notification/)]);
    const failed = await walk(OLD, { 'ASK:SEND': FAILS });
    expect(await moveTo(failed, blocking)).toEqual([]);
    expect(failed.retry('ASK').nodes.ASK).toBe('NOTIFIED');
  });

  test('an open subprocess may be renamed, with its nodes', async () => {
    const main = (name) => `\n    SUB: { start: true, process: ${name}, next: DONE }\n    DONE: { end: true }`;
    const inner = (name, label) => ({
      processes: `  ${name}:\n    nodes:\n      ${label}: { start: true, activity: BLOCK, next: OUT }\n      OUT: { end: true }`,
    });
    const item = await walk(main('ONE'), {}, inner('ONE', 'HOLD'));
    expect(await moveTo(item, main('TWO'), {}, inner('TWO', 'PAUSE'))).toEqual([expect.stringContaining('ONE:HOLD')]);
    expect(await moveTo(item, main('TWO'), { HOLD: 'PAUSE' }, inner('TWO', 'PAUSE'))).toEqual([]);
    expect(item.complete('TWO:PAUSE').status.status).toBe('COMPLETE');
  });

  test('a suspended item resumes at the node that it had reached', async () => {
    const item = await walk(`${OLD.replace('next: DONE', 'next: B')}\n    B: { function: f, next: DONE }`);
    item.command({ type: 'suspend' }).respond('ASK', 'APPROVED');
    const renamed = `${OLD.replace('next: DONE', 'next: C')}\n    C: { function: f, next: DONE }`;
    expect(await moveTo(item, renamed, { B: 'C' })).toEqual([]);
    expect(item.calls).toEqual([]);
    expect(item.command({ type: 'resume' }).calls).toEqual(['C']);
  });

  test('E27 a deadline stays, goes with its timeout, or counts from the move', async () => {
    const timed = (timeout) => OLD.replace('next: DONE', `timeout: ${timeout}, on: { default: DONE, timeout: DONE }`);
    const item = await walk(timed('1h'));
    await moveTo(item, timed('2h'));
    expect(nextDeadline(item.state).at).toBe(3_600_000);
    await moveTo(item, OLD);
    expect(nextDeadline(item.state)).toBeUndefined();
    item.now = 100;
    await moveTo(item, timed('5s'));
    expect(nextDeadline(item.state).at).toBe(5100);
  });
});

describe('S3 Ands', () => {
  const joined = ({ start = '[A, HOLD]', afterA = 'JOIN', afterHold = 'JOIN', more = '' } = {}) => `
    GO: { start: true, next: ${start} }
    A: { function: f, next: ${afterA} }
    HOLD: { activity: BLOCK, next: ${afterHold} }
    JOIN: { activity: AND, next: LAST }
    LAST: { activity: BLOCK, next: DONE }
    DONE: { end: true }
    ${more}`;
  const NEW = 'NEW: { function: f, next: JOIN }';

  test('a half-satisfied And remembers the branch that has come', async () => {
    const item = await walk(joined());
    expect(await moveTo(item, joined({ afterHold: 'NEW', more: NEW }))).toEqual([]);
    expect(item.complete('HOLD').nodes).toMatchObject({ NEW: 'COMPLETE', JOIN: 'COMPLETE', LAST: 'NOTIFIED' });
  });

  test('an And that no longer needs its other branch goes on', async () => {
    const item = await walk(joined());
    expect(await moveTo(item, joined({ afterHold: 'DONE' }))).toEqual([]);
    expect(item.nodes).toMatchObject({ JOIN: 'COMPLETE', LAST: 'NOTIFIED' });
  });

  test.each([
    ['a new branch', { start: '[A, HOLD, NEW]' }],
    ['a new node on a finished branch', { afterA: 'NEW' }],
  ])('%s would never come', async (_, change) => {
    expect(await moveTo(await walk(joined()), joined({ ...change, more: NEW }))).toEqual([
      'WFENG_MIGRATE_JOIN: MAIN:JOIN would wait for NEW, which the item has passed by.',
    ]);
  });

  test('a new And counts a branch that the old version had forgotten', async () => {
    const item = await walk(`
    GO: { start: true, next: A }
    A: { function: f, next: HOLD }
    HOLD: { activity: BLOCK, next: DONE }
    DONE: { end: true }`);
    expect(item.state.visits.map(({ label }) => label)).toEqual(['MAIN', 'HOLD']);
    expect(await moveTo(item, joined())).toEqual([]);
    expect(item.complete('HOLD').nodes).toMatchObject({ JOIN: 'COMPLETE' });
  });

  test('two open nodes cannot become one', async () => {
    const both = joined().replace('A: { function: f', 'A: { activity: BLOCK');
    expect(await moveTo(await walk(both), both, { A: 'HOLD' })).toEqual([expect.stringMatching(/MERGED/)]);
  });
});

describe('E36 loops', () => {
  const loop = (...labels) => `
    GO: { start: true, next: ${labels[0]} }${labels.map((label, index) => `\n    ${label}: { function: f, next: ${labels[index + 1] ?? 'ASK'} }`).join('')}
    ASK: { ${ASKS}, on: { APPROVED: DONE, REJECTED: ${labels[0]} } }
    DONE: { end: true }`;

  test.each([
    ['added in the middle', ['A', 'NEW', 'B'], ['B:CANCEL', 'A:CANCEL', 'A', 'NEW', 'B', 'ASK']],
    ['added at the head', ['NEW', 'A', 'B'], ['B:CANCEL', 'A:CANCEL', 'NEW', 'A', 'B', 'ASK']],
    ['added twice at the head', ['NEW', 'TOO', 'A', 'B'], ['B:CANCEL', 'A:CANCEL', 'NEW', 'TOO', 'A', 'B', 'ASK']],
    ['replaced', ['A', 'NEW'], ['A:CANCEL', 'A', 'NEW', 'ASK']],
    ['reordered', ['B', 'A'], ['B:CANCEL', 'A:CANCEL', 'B', 'A', 'ASK']],
  ])('with a node %s, the next lap cancels the old lap and nothing of its own', async (_, labels, calls) => {
    const item = await walk(loop('A', 'B'));
    expect(await moveTo(item, loop(...labels))).toEqual([]);
    expect(item.respond('ASK', 'REJECTED').calls).toEqual(calls);
    expect(item.respond('ASK', 'APPROVED').status.status).toBe('COMPLETE');
  });

  test('O18 a rewind cancels what followed, across two moves', async () => {
    const item = await walk(loop('A', 'B'));
    await moveTo(item, loop('A', 'NEW', 'B'));
    await moveTo(item, loop('A', 'NEW', 'TOO', 'B'));
    expect(item.retry('A').calls).toEqual(['B:CANCEL', 'A:CANCEL', 'A', 'NEW', 'TOO', 'B', 'ASK']);
    expect(item.notifications).toEqual(['ASK']);
  });

  test('S8 a renamed Loop Counter keeps its count', async () => {
    const counted = (label) => `
    GO: { start: true, next: ${label} }
    ${label}: { activity: LOOPCOUNTER, params: { MAX_TIMES: 5 }, on: { LOOP: HOLD, EXIT: DONE } }
    HOLD: { activity: BLOCK, next: ${label} }
    DONE: { end: true }`;
    const item = (await walk(counted('LAPS'), { LAPS: 'LOOP' })).complete('HOLD');
    await moveTo(item, counted('ROUNDS'), { LAPS: 'ROUNDS' });
    expect(item.state.arrivals).toEqual({ 'MAIN:ROUNDS': 2 });
  });
});

describe('on random graphs', () => {
  function started(plan, choices) {
    const choose = chooser(choices);
    const answer = (_, mode) =>
      mode === 'SEND' ? { status: 'NOTIFIED' } : { status: 'COMPLETE', result: choose(RESULTS) };
    const item = new Walk(plan, answer, { stepLimit: 30 }).command({ type: 'start' });
    item.goOn = (laps) => {
      for (let lap = 0; lap < laps; lap++) {
        const waiting = item.state.visits.filter(({ status }) => status === 'NOTIFIED');
        if (waiting.length > 0)
          item.give({ type: 'complete', visit: choose(waiting).id, result: choose(RESULTS) }).run();
      }
      return item;
    };
    return item;
  }

  test('a move to the same graph is never refused', () => {
    const property = fc.property(randomPlan(), randomChoices, (plan, choices) => {
      const item = started(plan, choices).goOn(2);
      const open = item.state.visits.filter(isOpen);
      fc.pre(open.length > 0);
      expect(moveToPlan(item, plan)).toEqual([]);
      expect(item.state.visits.filter(isOpen)).toEqual(open);
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test('an item that may move keeps its open visits, and the new graph can run it', () => {
    let moves = 0;
    const property = fc.property(randomPlan(), randomPlan(), randomChoices, (from, to, choices) => {
      const item = started(from, choices).goOn(1);
      const open = item.state.visits.filter(isOpen).map(({ id }) => id);
      if (open.length === 0 || moveToPlan(item, to).length > 0) return;
      moves++;
      expect(item.state.visits.filter(isOpen).map(({ id }) => id)).toEqual(open);
      item.run().goOn(5);
    });
    fc.assert(property, { seed: 4, numRuns: 600 });
    expect(moves).toBeGreaterThan(50);
  });
});
