import { indexOf, processName } from '../../src/interpreter/graph.js';
import { getVisit, nextTask, nextWork, nodeOf } from '../../src/interpreter/queries.js';
import { NOT_STARTED, RULES_VERSION } from '../../src/interpreter/state.js';
import { transition } from '../../src/interpreter/transition.js';
import { isUnhandled, stuck, unhandledTimeout } from '../../src/simulator/explore/troubles.js';

/** For random graphs: functions give A or B at once, and the rest wait for one of those, or time out. */
export function behaviour(_within, { kind, timed }) {
  return kind === 'function' ? { now: ['A', 'B'] } : { now: [], later: ['A', 'B', ...(timed ? ['#TIMEOUT'] : [])] };
}

const nameOf = ({ process, message }) => `${process}: ${message}`;
const keep = (lengths, name, length) => {
  lengths[name] = Math.min(lengths[name] ?? length, length);
};

/** The whole item on the interpreter, subprocesses and all, with nothing forgotten and nothing left out. */
class World {
  endless = false;
  reached = new Set();

  constructor({ root, graph }) {
    this.graph = graph;
    const state = { ...NOT_STARTED, rules: { version: RULES_VERSION, stepLimit: 60 } };
    this.start = this.after({ state, unhandled: {}, last: {} }, { type: 'start', process: root });
  }

  after(point, first) {
    let state = { ...point.state, steps: 0 };
    const [unhandled, last, troubles] = [{ ...point.unhandled }, { ...point.last }, []];
    const give = (input) => {
      const next = transition(this.graph, state, input);
      state = next.state;
      for (const { type, visit, cause } of next.effects) {
        if (!visit.within) continue;
        this.reached.add(`${processName(visit.within)}:${visit.label}`);
        if (cause === 'endless loop') this.endless = true;
        if (cause === 'unhandled timeout') troubles.push(unhandledTimeout(processName(visit.within), visit.label));
        if (type !== 'status' || visit.status !== 'COMPLETE' || visit.forced) continue;
        last[visit.parent] = visit;
        if (isUnhandled(indexOf(this.graph, visit.within), visit)) unhandled[visit.parent] = visit;
      }
    };
    give(first);
    for (;;) {
      give({ type: 'advance', now: 0 });
      const work = nextWork(state);
      if (work?.do === 'arm') give({ type: 'armed', due: 1 });
      else if (work?.do === 'send') give({ type: 'done', outcome: { status: 'NOTIFIED' } });
      else if (work?.do === 'undo') give({ type: 'done', outcome: { status: 'COMPLETE' } });
      else if (work || !nextTask(state)) break;
    }
    for (const { id, process, result } of nextWork(state) ? [] : state.visits) {
      if (result === '#STUCK')
        troubles.push(stuck(processName(process), indexOf(this.graph, process), unhandled[id] ?? last[id]));
    }
    const [root] = state.visits;
    return {
      state,
      unhandled,
      last,
      troubles: troubles.map(nameOf),
      end: root.status === 'COMPLETE' && last[root.id].label,
    };
  }

  moves({ state }) {
    const work = nextWork(state);
    if (work) {
      const { label } = getVisit(state, work.visit);
      return ['A', 'B'].map((result) => ({
        label,
        result,
        input: { type: 'done', outcome: { status: 'COMPLETE', result } },
      }));
    }
    return state.visits.flatMap((visit) => {
      const mayTimeOut = visit.due && visit.status !== 'COMPLETE' && visit.result !== '#TIMEOUT';
      const results = [...(visit.status === 'NOTIFIED' ? ['A', 'B'] : []), ...(mayTimeOut ? ['#TIMEOUT'] : [])];
      return results.map((result) => ({
        label: visit.label,
        result,
        input: { type: 'complete', visit: visit.id, result },
      }));
    });
  }

  /** Two states are the same only if all that differs is how their visits are numbered. */
  keyOf({ state, unhandled }) {
    const rank = (id) => state.visits.filter((visit) => visit.id <= id).length;
    const visits = state.visits.map(({ id, label, parent, status, result }) => {
      const kept = status === 'COMPLETE' && !nodeOf(this.graph, getVisit(state, id)).to?.[result] ? '' : result;
      return [label, rank(parent), status, kept, unhandled[id]?.label, unhandled[id]?.result];
    });
    const agenda = state.agenda.map((task) => [
      task.do,
      task.label,
      task.from,
      ...[task.scope, task.visit, task.after].map(rank),
    ]);
    return JSON.stringify([visits, agenda]);
  }
}

/** Breadth first. Gives nothing for a graph that has more than `most` states, or a loop that never stops. */
export function bruteForce(plan, most) {
  const world = new World(plan);
  const [ends, troubles, seen] = [{}, {}, new Set()];
  const queue = [[world.start, 0]];
  for (const [point, length] of queue) {
    if (seen.size > most || world.endless) return undefined;
    if (point.end) keep(ends, point.end, length);
    for (const trouble of point.troubles) keep(troubles, trouble, length);
    const key = world.keyOf(point);
    if (seen.has(key)) continue;
    seen.add(key);
    for (const { input } of world.moves(point)) queue.push([world.after(point, input), length + 1]);
  }
  const nodes = Object.entries(plan.graph).flatMap(([key, nodes]) =>
    nodes.map(({ label }) => `${processName(key)}:${label}`),
  );
  return { ends, troubles, notReached: nodes.filter((node) => !world.reached.has(node)).sort() };
}

/** An exploration in the shape that `bruteForce` gives. */
export function lengthsOf({ ends, troubles, notReached }) {
  return {
    ends: Object.fromEntries(ends.map(({ label, path }) => [label, path.length])),
    troubles: Object.fromEntries(troubles.map((trouble) => [nameOf(trouble), trouble.path.length])),
    notReached: notReached.map(({ process, label }) => `${process}:${label}`).sort(),
  };
}

/** The ends and troubles at which a path arrives. Two uses of one subprocess share their labels, so both are tried. */
export function follow(plan, path) {
  const world = new World(plan);
  let points = [world.start];
  for (const { label, result } of path) {
    points = points.flatMap((point) =>
      world
        .moves(point)
        .flatMap((move) => (move.label === label && move.result === result ? world.after(point, move.input) : [])),
    );
  }
  return points.flatMap(({ end, troubles }) => [end, ...troubles]);
}
