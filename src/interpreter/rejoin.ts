import { followersOf } from './clear.js';
import type { Obstacle } from './counterparts.js';
import type { Draft } from './draft.js';
import { processOf } from './enter.js';
import { FORCE, indexOf, type ProcessIndex } from './graph.js';
import { transitionsTaken } from './leave.js';
import { childrenOf, findVisit, hasTask, isOpen, qualifiedLabel } from './queries.js';
import type { Visit } from './state.js';

/** Where an item stands within one visit of a process. */
interface Standing {
  index: ProcessIndex;
  visits: ReadonlyMap<string, Visit>;
  /** The nodes that are open or next, and all that those can reach without going round a loop. */
  ahead: ReadonlySet<string>;
}

/** Finds the Ands that the move would leave waiting for ever, and lets those that it has satisfied go on. */
export function checkJoins(before: Draft, after: Draft): Obstacle[] {
  return openProcesses(after).flatMap((scope) => {
    const [old, standing] = [standingIn(before, before.visit(scope.id)), standingIn(after, scope)];
    const renamed = (label: string): string => findVisit(after.state, old.visits.get(label)?.id)?.label ?? label;
    const known = new Set(lostBranches(before, old).map((pair) => pair.map(renamed).join()));

    for (const visit of standing.visits.values()) {
      const waits = visit.status === 'WAITING' && after.node(visit).kind === 'and' && !hasTask(after.state, visit.id);
      if (waits && absentSources(after, standing, visit.label).length === 0) {
        after.doNext({ do: 'begin', scope: scope.id, visit: visit.id });
      }
    }
    return lostBranches(after, standing)
      .filter((pair) => !known.has(pair.join()))
      .map(([label, source]) => ({
        code: 'WFENG_MIGRATE_JOIN',
        message: `${qualifiedLabel({ within: scope.process, label })} would wait for ${source}, which the item has passed by.`,
      }));
  });
}

function lostBranches(draft: Draft, standing: Standing): [join: string, source: string][] {
  const { index, ahead } = standing;
  return [...ahead]
    .filter((label) => index.node(label).kind === 'and' && !isFinished(standing, label))
    .flatMap((join) =>
      absentSources(draft, standing, join)
        .filter((source) => !ahead.has(source))
        .map((source): [string, string] => [join, source]),
    );
}

function absentSources(draft: Draft, { index, visits }: Standing, join: string): string[] {
  return index.sources(join).filter((source) => {
    const visit = visits.get(source);
    return !visit || !transitionsTaken(draft, visit).includes(join);
  });
}

/**
 * A loop or a rewind clears what followed a node by tracing the transitions taken. Where the new version has put other
 * nodes in between, the trace would break off, so the way that the item did go is kept as a detour.
 */
export function keepLoopsWhole(before: Draft, after: Draft): void {
  for (const scope of after.state.visits.filter(({ process }) => process)) {
    const standing = standingIn(after, scope);
    for (const visit of standing.visits.values()) {
      const stillAfter = reach(standing.index, targetsOf(standing.index, visit.label), () => true);
      const followers = survivingFollowers(before, after, before.visit(visit.id)).filter((label) =>
        stillAfter.has(label),
      );
      addDetours(after, visit, followers);
    }
    if (isOpen(scope)) markPassedBy(after, scope, standing);
  }
}

/** The new labels of the visits that followed this one, with those that the new version has dropped left out. */
function survivingFollowers(before: Draft, after: Draft, old: Visit): string[] {
  const siblings = before.state.visits.filter(({ parent }) => parent === old.parent);
  const next = (visit: Visit): Visit[] => siblings.filter(({ label }) => followersOf(before, visit).includes(label));
  const reached = new Set(next(old));
  for (const visit of reached) if (!findVisit(after.state, visit.id)) for (const one of next(visit)) reached.add(one);
  return [...reached].flatMap(({ id }) => findVisit(after.state, id)?.label ?? []);
}

/**
 * A new node at the head of a loop must count as visited. Otherwise the node after it would be the pivot of the next
 * lap, and would cancel what the new node had just done.
 */
function markPassedBy(after: Draft, scope: Visit, { index, visits, ahead }: Standing): void {
  const isUnvisited = (label: string): boolean => !visits.has(label);
  const taken = [...visits.values()].flatMap((visit) => transitionsTaken(after, visit));
  const onTheWay = reach(index, [...index.starts, ...taken], isUnvisited);
  const next = nextLabels(after, scope);
  const stillToCome = reach(index, next, isUnvisited);
  for (const label of onTheWay) {
    if (visits.has(label) || !ahead.has(label) || stillToCome.has(label) || index.node(label).onRevisit === 'ignore')
      continue;
    const followers = [...reach(index, [label], isUnvisited)].filter((one) => one !== label && onTheWay.has(one));
    if (followers.every(isUnvisited)) continue;
    const { process } = index.node(label);
    const place = { parent: scope.id, within: processOf(scope), label, process };
    addDetours(after, after.add({ ...place, status: 'COMPLETE', result: FORCE, forced: true }), followers);
  }
}

function addDetours(draft: Draft, visit: Visit, followers: readonly string[]): void {
  const labels = followers.filter((label) => !transitionsTaken(draft, visit).includes(label));
  if (labels.length > 0) draft.state.detours = { ...draft.state.detours, [visit.id]: labels };
}

function openProcesses({ state }: Draft): Visit[] {
  return state.visits.filter((visit) => visit.process && isOpen(visit));
}

function standingIn(draft: Draft, scope: Visit): Standing {
  const index = indexOf(draft.graph, processOf(scope));
  const children = childrenOf(draft.state, scope.id);
  const visits = new Map(children.map((visit) => [visit.label, visit]));
  const next = nextLabels(draft, scope);
  const live = [...children.filter(isOpen).map(({ label }) => label), ...next];
  const ahead = reach(index, live, (label) => next.includes(label) || !isFinished({ visits }, label));
  return { index, visits, ahead };
}

function nextLabels({ state }: Draft, scope: Visit): string[] {
  return state.agenda.flatMap((task) => (task.do === 'enter' && task.scope === scope.id ? [task.label] : []));
}

function isFinished({ visits }: Pick<Standing, 'visits'>, label: string): boolean {
  return visits.get(label)?.status === 'COMPLETE';
}

/** These labels and all that they lead to, on any result. One that cannot be passed is the last of its path. */
function reach(index: ProcessIndex, labels: readonly string[], canPass: (label: string) => boolean): Set<string> {
  const reached = new Set(labels);
  for (const label of reached) if (canPass(label)) for (const target of targetsOf(index, label)) reached.add(target);
  return reached;
}

function targetsOf(index: ProcessIndex, label: string): string[] {
  return Object.values(index.node(label).to ?? {}).flat();
}
