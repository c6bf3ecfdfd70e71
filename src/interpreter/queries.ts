import { type Graph, type GraphNode, indexOf, NO_RESULT, processName, TIMEOUT } from './graph.js';
import type { Call, ItemStatus, Place, State, Task, Visit, VisitId, Work } from './state.js';

export function findVisit({ visits }: State, id: VisitId | undefined): Visit | undefined {
  return id === undefined ? undefined : visits.find((visit) => visit.id === id);
}

export function getVisit(state: State, id: VisitId): Visit {
  const visit = findVisit(state, id);
  if (!visit) throw new Error(`The state has no visit ${id}.`);
  return visit;
}

export function childrenOf({ visits }: State, scope: VisitId): Visit[] {
  return visits.filter(({ parent }) => parent === scope);
}

export function descendantsOf(state: State, { id, process }: Visit): Visit[] {
  return process ? childrenOf(state, id).flatMap((child) => [child, ...descendantsOf(state, child)]) : [];
}

/** The visit with this id, then each process around it, outwards. */
export function lineage(state: State, id: VisitId | undefined): Visit[] {
  const visit = findVisit(state, id);
  return visit ? [visit, ...lineage(state, visit.parent)] : [];
}

export function nodeOf(graph: Graph, { within, label }: Place): GraphNode {
  return within ? indexOf(graph, within).node(label) : { label, kind: 'process' };
}

/** `PROCESS:LABEL`. */
export function qualifiedLabel({ within, label }: Omit<Place, 'id'>): string {
  return `${within ? processName(within) : 'ROOT'}:${label}`;
}

export function isOpen({ status }: Visit): boolean {
  return status !== 'COMPLETE';
}

export function isSuspended(state: State, id: VisitId | undefined): boolean {
  return lineage(state, id).some(({ status }) => status === 'SUSPEND');
}

export function hasTask({ agenda }: State, id: VisitId): boolean {
  return agenda.some(({ visit }) => visit === id);
}

/** In a suspended process nodes are still reached, and then wait. */
export function nextTask(state: State): Task | undefined {
  return state.agenda.find((task) => task.do === 'enter' || !isSuspended(state, task.scope));
}

export function nextWork(state: State): Work | undefined {
  const task = nextTask(state);
  return task?.do === 'enter' || task?.do === 'begin' || task?.do === 'end' ? undefined : task;
}

export function placeOf(state: State, work: Work): Place {
  return work.do === 'undo' ? work.target : getVisit(state, work.visit);
}

export interface Deadline {
  type: 'timeout' | 'wake' | 'alarm';
  visit: Visit;
  at: number;
}

export function nextDeadline(state: State): Deadline | undefined {
  // A response was accepted in time, and the node's function has yet to act on it.
  const answered = state.visits.filter(({ deferral }) => deferral?.task.do === 'call' && deferral.task.answered);
  const spared = new Set(answered.flatMap(({ id }) => lineage(state, id)));
  let next: Deadline | undefined;
  for (const visit of state.visits) {
    const deadlines = [
      { type: 'wake', at: visit.deferral?.until },
      { type: 'timeout', at: canTimeOut(visit) && !spared.has(visit) ? visit.due : undefined },
      { type: 'alarm', at: visit.status === 'NOTIFIED' || visit.status === 'WAITING' ? visit.alarm : undefined },
    ] as const;
    for (const { type, at } of deadlines) {
      if (at !== undefined && at < (next?.at ?? Infinity) && !isSuspended(state, visit.id)) next = { type, visit, at };
    }
  }
  return next;
}

/** A node in error waits for a person, but a subprocess that is stuck is just what its timeout is for. */
function canTimeOut({ status, process, result }: Visit): boolean {
  return status === 'ERROR' ? process !== undefined && result !== TIMEOUT : status !== 'COMPLETE';
}

export interface BackgroundJob {
  /** Differs from one call of the visit's function to the next. */
  key: string;
  visit: Visit;
  call: Call;
}

/** The deferred functions whose time has come, those in suspended processes included. */
export function backgroundJobs({ visits }: State): BackgroundJob[] {
  return visits.flatMap((visit) => {
    const { id, runs = 0, failures = 0, deferral } = visit;
    if (deferral?.lane !== 'background' || deferral.until !== undefined || deferral.task.do !== 'call') return [];
    return [{ key: `${id}.${runs}.${failures}`, visit, call: deferral.task }];
  });
}

export function itemStatus({ visits }: State): ItemStatus {
  const [root] = visits;
  if (!root) return { status: 'NOT_STARTED', result: null };
  if (root.status === 'COMPLETE') return { status: 'COMPLETE', result: root.result ?? NO_RESULT };
  if (root.status === 'SUSPEND') return { status: 'SUSPENDED', result: null };
  const failed = visits.find(({ status }) => status === 'ERROR');
  return failed ? { status: 'ERROR', result: failed.result ?? null } : { status: 'ACTIVE', result: null };
}

/** An aborted item is complete at once, but finished only when its open nodes have been cancelled. */
export function isFinished({ visits, agenda }: State): boolean {
  return visits[0]?.status === 'COMPLETE' && agenda.length === 0;
}
