import { NO_RESULT, type ProcessIndex, successors, TIMEOUT } from '../../interpreter/graph.js';
import type { Visit } from '../../interpreter/state.js';

/** A way for a process to stop short of an End node. */
export interface Trouble {
  kind: 'stuck' | 'timeout' | 'endless';
  process: string;
  /** The node to blame. Absent for an endless loop. */
  label?: string;
  message: string;
}

export function unhandledTimeout(process: string, label: string): Trouble {
  return { kind: 'timeout', process, label, message: `${label} times out, and has no timeout transition.` };
}

export function endlessLoop(process: string): Trouble {
  return { kind: 'endless', process, message: 'It runs round a loop that has no way out and never waits.' };
}

/** Whether a finished node has transitions for other results and none for its own. */
export function isUnhandled(index: ProcessIndex, { label, result = NO_RESULT }: Visit): boolean {
  const node = index.node(label);
  const hasOtherWays = Object.keys(node.to ?? {}).some((other) => other !== TIMEOUT);
  return node.end === undefined && hasOtherWays && successors(node, result).length === 0;
}

/** `culprit` is the last node whose result was unhandled or, with no such node, the last to finish. */
export function stuck(process: string, index: ProcessIndex, culprit: Visit | undefined): Trouble {
  const at = (label: string | undefined, message: string): Trouble => ({ kind: 'stuck', process, label, message });
  const [target] = culprit ? successors(index.node(culprit.label), culprit.result ?? NO_RESULT) : index.starts;
  if (target !== undefined) {
    return index.node(target).kind === 'and'
      ? at(target, `${target} waits for a branch that will not come, or has already been passed.`)
      : at(target, `${target} is reached again, and ignores a revisit.`);
  }
  if (!culprit) return at(undefined, 'It has no Start node.');
  const { label, result } = culprit;
  if (!isUnhandled(index, culprit)) return at(label, `${label} is a dead end.`);
  return at(
    label,
    `No transition leaves ${label} ${result === NO_RESULT ? 'without a result' : `for result ${result}`}.`,
  );
}
