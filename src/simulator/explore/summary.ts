import type { ProcessKey } from '../../interpreter/graph.js';
import type { Trail } from './trail.js';
import type { Trouble } from './troubles.js';

interface End {
  label: string;
  result: string;
  trail: Trail;
}

/** What was found in a process and its subprocesses, each with the shortest trail. */
export class Findings {
  /** The process's own, by label. */
  readonly ends = new Map<string, End>();
  readonly troubles = new Map<string, { trouble: Trouble; trail: Trail }>();
  readonly #reached = new Set<string>();

  reach(process: ProcessKey, label: string): void {
    this.#reached.add(`${process}:${label}`);
  }

  hasReached(process: ProcessKey, label: string): boolean {
    return this.#reached.has(`${process}:${label}`);
  }

  addEnd(end: End): void {
    if (isShorter(end.trail, this.ends.get(end.label)?.trail)) this.ends.set(end.label, end);
  }

  addTrouble(trouble: Trouble, trail: Trail): void {
    const key = `${trouble.process}:${trouble.message}`;
    if (isShorter(trail, this.troubles.get(key)?.trail)) this.troubles.set(key, { trouble, trail });
  }

  /** Takes over all but the ends. */
  include(other: Findings, through: (trail: Trail) => Trail): void {
    for (const node of other.#reached) this.#reached.add(node);
    for (const { trouble, trail } of other.troubles.values()) this.addTrouble(trouble, through(trail));
  }
}

/**
 * All that a process's parent needs to know of it. What happens after its first wait is kept apart, because another
 * branch of the parent may end the parent before anything has had the chance to wait.
 */
export class Summary {
  readonly early = new Findings();
  readonly late = new Findings();
  /** The shortest way to a wait, if it can wait. */
  pause?: Trail;
  states = 0;
  isCutShort = false;

  at({ isLate }: Trail): Findings {
    return isLate ? this.late : this.early;
  }
}

function isShorter(trail: Trail, known: Trail | undefined): boolean {
  return !known || trail.length < known.length;
}
