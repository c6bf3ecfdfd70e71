import { type GraphNode, NO_RESULT, type ProcessIndex, successors } from '../../interpreter/graph.js';
import { isOpen } from '../../interpreter/queries.js';
import type { State, Task, Visit } from '../../interpreter/state.js';

// These look at one process that runs as the root, with its subprocesses standing in as functions.

/**
 * Equal for two states with the same future. Visit numbers are left out, and so is each finished visit that nothing
 * can look at again: without that, ten decisions in a row would make a thousand states.
 */
export function keyOf(index: ProcessIndex, { visits: [, ...visits], agenda }: State): string {
  const open = visits.filter(isOpen);
  const finished = new Map(visits.filter((visit) => !isOpen(visit)).map((visit) => [visit.label, visit]));
  const live = [
    ...open.map(({ label }) => label),
    ...agenda.flatMap((task) => (task.do === 'enter' ? task.label : [])),
  ];
  const remembered = finished.size > 0 ? stillRemembered(index, live, finished) : [];
  return JSON.stringify([
    agenda.map((task) => describe(task, visits)),
    open.map(({ label, status }) => `${status} ${label}`).sort(),
    remembered.map((visit) => JSON.stringify([visit.label, ledTo(index, visit)])).sort(),
  ]);
}

function describe(task: Task, visits: readonly Visit[]): unknown[] {
  if (task.do !== 'enter') return [task.do, visits.find(({ id }) => id === task.visit)?.label];
  const isOvertaken = visits.some(({ id, label }) => label === task.label && id > task.after);
  return [task.label, task.from, isOvertaken];
}

function stillRemembered(index: ProcessIndex, live: string[], finished: ReadonlyMap<string, Visit>): Visit[] {
  const ahead = new Set(live);
  const joins = new Set<string>();
  const canJoin = ({ label, timed }: GraphNode): boolean =>
    !!timed ||
    finished.has(label) ||
    index.sources(label).every((source) => ahead.has(source) || ledTo(index, finished.get(source)).includes(label));

  for (let size = -1; size !== ahead.size + joins.size; ) {
    size = ahead.size + joins.size;
    for (const label of ahead) {
      const node = index.node(label);
      if (node.kind === 'and' && !canJoin(node)) continue;
      if (node.kind === 'and') joins.add(label);
      for (const target of targetsOf(node)) ahead.add(target);
    }
  }

  // A lone branch that meets no fork, And or Or does the same at a node whether or not it has been there before.
  const minds = (node: GraphNode): boolean =>
    node.kind === 'and' || forks(node) || (node.onRevisit === 'ignore' && !isPlainEnd(node));
  if (live.length <= 1 && ![...ahead].some((label) => minds(index.node(label)))) return [];
  const awaited = new Set([...joins].flatMap(index.sources));
  return [...finished.values()].filter(({ label }) => ahead.has(label) || awaited.has(label));
}

/** The nodes that one branch can come to before it joins others or ends. */
export type Stretch = readonly string[];

/**
 * The stretches of the waiting branches, if no branch can affect another: none forks or shares a node, and an And
 * that they lead to needs them all. The order in which such branches move makes no difference.
 */
export function independentStretches(index: ProcessIndex, { visits: [, ...visits] }: State): Stretch[] | undefined {
  const waiting = visits.filter(({ status }) => status === 'NOTIFIED');
  if (waiting.length < 2) return undefined;
  const joins = new Set<string>();
  const stretches = waiting.map(({ label }) => {
    const stretch = new Set([label]);
    for (const passed of stretch) {
      for (const target of targetsOf(index.node(passed))) {
        const node = index.node(target);
        if (node.kind === 'and') joins.add(target);
        else if (!isPlainEnd(node)) stretch.add(target);
      }
    }
    return [...stretch];
  });

  const all = new Set(stretches.flat());
  if (all.size < stretches.flat().length || [...all].some((label) => forks(index.node(label)))) return undefined;
  const [join, other] = joins;
  if (visits.some(({ label, status }) => status === 'WAITING' && index.node(label).timed)) return undefined;
  if (join === undefined) return stretches;
  const hasArrived = (visit: Visit): boolean => all.has(visit.label) && ledTo(index, visit).includes(join);
  const isNeeded = (stretch: Stretch): boolean => index.sources(join).some((source) => stretch.includes(source));
  const isFresh = !index.node(join).timed && !visits.some((visit) => visit.label === join && !isOpen(visit));
  return !other && isFresh && stretches.every(isNeeded) && !visits.some(hasArrived) ? stretches : undefined;
}

function ledTo(index: ProcessIndex, visit: Visit | undefined): readonly string[] {
  return !visit || isOpen(visit) ? [] : successors(index.node(visit.label), visit.result ?? NO_RESULT);
}

function targetsOf({ to = {} }: GraphNode): string[] {
  return Object.values(to).flat();
}

const forking = new WeakMap<GraphNode, boolean>();

function forks(node: GraphNode): boolean {
  const does = forking.get(node) ?? Object.keys(node.to ?? {}).some((result) => successors(node, result).length > 1);
  forking.set(node, does);
  return does;
}

function isPlainEnd({ kind, end }: GraphNode): boolean {
  return kind === 'noop' && end !== undefined;
}
