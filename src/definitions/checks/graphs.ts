import { error, type Finding, oddity, type Path, warning } from '../finding.js';
import { parseWait } from '../format/duration.js';
import type { Activity, Process, ProcessNode, Transition, ValueSource } from '../model.js';
import { TRANSITION_KEYWORDS } from '../names.js';
import type { Scope } from '../scope.js';
import { constantOf, parameterValue, processesOf, standardFunction } from '../walk.js';

const NEAR_ZERO_SECONDS = 10;
const DAY_SECONDS = 86_400;

/** What only shows in a process as a whole. */
export function* checkGraphs(scope: Scope): Generator<Finding> {
  const subprocesses = subprocessFinder(scope);
  for (const { process, path } of processesOf(scope.own)) {
    const nodes = new Map(process.nodes.map((node) => [node.label, node]));
    const targets = (transitions: Transition[]): ProcessNode[] => transitions.flatMap(({ to }) => nodes.get(to) ?? []);
    yield* checkReach(process, targets, path);
    yield* checkBusyLoops(scope, process, targets, path);
    const recursive = subprocesses(process).filter((child) => reachable([child], subprocesses).has(process));
    for (const [index, node] of process.nodes.entries()) {
      const child = recursive.find((candidate) => candidate === scope.activity(node.activity));
      if (!child) continue;
      const message = `Process ${process.name} contains itself${child === process ? '' : `, through ${child.name}`}.`;
      yield error(
        [...path, 'nodes', index, 'activity'],
        message,
        'To repeat steps, lead a transition back to the first.',
      );
    }
  }
}

function subprocessFinder(scope: Scope): (process: Process) => Process[] {
  const known = new Map<Process, Process[]>();
  const find = ({ nodes }: Process): Process[] =>
    [...new Set(nodes.map(({ activity }) => scope.activity(activity)))].filter((found) => found?.kind === 'process');
  return (process) => {
    const found = known.get(process) ?? find(process);
    known.set(process, found);
    return found;
  };
}

function reachable<Vertex>(from: readonly Vertex[], next: (vertex: Vertex) => readonly Vertex[]): Set<Vertex> {
  const seen = new Set(from);
  for (const vertex of seen) for (const following of next(vertex)) seen.add(following);
  return seen;
}

type Targets = (transitions: Transition[]) => ProcessNode[];

function* checkReach({ name, nodes }: Process, targets: Targets, path: Path): Generator<Finding> {
  const starts = nodes.filter(({ start }) => start);
  if (starts.length === 0)
    yield oddity([...path, 'nodes'], `Process ${name} has no start.`, 'Give its first node start: true.');
  if (nodes.length > 0 && !nodes.some(({ end }) => end)) {
    yield warning([...path, 'nodes'], `Process ${name} has no end.`, 'Give its last node end: true.');
  }
  const hasBrokenTransition = nodes.some(({ transitions }) => targets(transitions).length < transitions.length);
  if (starts.length === 0 || hasBrokenTransition) return;
  const reached = reachable(starts, ({ transitions }) => targets(transitions));
  for (const [index, node] of nodes.entries()) {
    if (reached.has(node)) continue;
    const fix = 'Lead a transition to it from a node that can, or remove it.';
    yield warning([...path, 'nodes', index], `Node ${node.label} cannot be reached.`, fix);
  }
}

function* checkBusyLoops(scope: Scope, { nodes }: Process, targets: Targets, path: Path): Generator<Finding> {
  const pauses = nodes.map((node) => ({ node, ...pauseAt(node, scope.activity(node.activity)) }));
  const quickly = new Map(pauses.map(({ node, quick }) => [node, targets(quick)]));
  const next = (node: ProcessNode): ProcessNode[] => quickly.get(node) ?? [];
  const told = new Set<ProcessNode>();
  for (const [index, { node, nearZero }] of pauses.entries()) {
    const ahead = nearZero && !told.has(node) ? reachable(next(node), next) : undefined;
    if (!ahead?.has(node)) continue;
    for (const member of ahead) told.add(member);
    yield warning(
      [...path, 'nodes', index],
      `Node ${node.label} is in a loop that pauses for less than ${NEAR_ZERO_SECONDS} seconds, and may run without end.`,
      `Make its ${nearZero} longer, or bound the loop with a LOOPCOUNTER.`,
    );
  }
}

/** The transitions that a node takes at once or nearly so, and the near-zero pause before them, if it has one. */
function pauseAt(node: ProcessNode, activity: Activity | undefined): { quick: Transition[]; nearZero?: string } {
  const { transitions, timeout } = node;
  const name = standardFunction(activity);
  const onTimeout = transitions.filter(({ result }) => result === TRANSITION_KEYWORDS.timeout);
  const onResult = transitions.filter(({ result }) => result !== TRANSITION_KEYWORDS.timeout);
  if (!activity || node.end || name === 'LOOPCOUNTER') return { quick: [] };
  if (name === 'WAIT' && waitSeconds(node, activity) < NEAR_ZERO_SECONDS) return { quick: onResult, nearZero: 'wait' };
  if (timeout && 'ms' in timeout && timeout.ms < NEAR_ZERO_SECONDS * 1000)
    return { quick: onTimeout, nearZero: 'timeout' };
  return { quick: mayWait(activity) ? [] : onResult };
}

/** Not a number unless the wait is a constant. */
function waitSeconds(node: ProcessNode, activity: Activity): number {
  const given = (name: string): ValueSource | undefined => parameterValue(node, activity, name);
  if (given('WAIT_TIME')) return Number.NaN;
  if (given('WAIT_FOR')) {
    const span = parseWait(constantOf(given('WAIT_FOR')) ?? '');
    return span && 'ms' in span ? span.ms / 1000 : Number.NaN;
  }
  const isRelative = constantOf(given('WAIT_MODE')) === 'RELATIVE';
  return isRelative ? Number(constantOf(given('WAIT_RELATIVE_TIME'))) * DAY_SECONDS : Number.NaN;
}

function mayWait(activity: Activity): boolean {
  if (activity.kind === 'notification') return activity.result !== undefined;
  if (activity.kind === 'event') return activity.direction === 'receive';
  return activity.kind === 'process' || ['WAIT', 'BLOCK', 'WAITFORFLOW'].includes(standardFunction(activity) ?? '');
}
