/** A node that gives a result, on the way to something that the search found. */
export interface Move {
  process: string;
  label: string;
  result: string;
}

/**
 * What happens next in one process: a move of its own, or the moves inside one of its subprocesses. A subprocess that
 * `pauses` takes the shortest way to a wait, unless it later `resumes`: that trail then has both halves.
 */
export type Leg =
  | { move: Move }
  | { passes: Trail }
  | { pauses: Trail; label: string }
  | { resumes: Trail; label: string; pause: Trail };

/** A way from the start of a process, told backwards so that trails can share their beginnings. */
export interface Trail {
  /** In moves. */
  length: number;
  /** Whether the process has waited for the world outside on the way. */
  isLate: boolean;
  last?: { leg: Leg; before: Trail };
}

export const START: Trail = { length: 0, isLate: false };

export function extend(before: Trail, leg: Leg): Trail {
  return { length: before.length + lengthOf(leg), isLate: before.isLate, last: { leg, before } };
}

function lengthOf(leg: Leg): number {
  if ('move' in leg) return 1;
  if ('resumes' in leg) return leg.resumes.length - leg.pause.length;
  return 'passes' in leg ? leg.passes.length : leg.pauses.length;
}

export function movesOf(trail: Trail): Move[] {
  const { early, late } = halvesOf(trail);
  return [...early, ...late];
}

/** The moves before the first wait, and those after it. */
function halvesOf(trail: Trail): Record<'early' | 'late', Move[]> {
  const backwards = { early: [] as Move[][], late: [] as Move[][] };
  const owed = new Map<string, Move[]>();
  for (let { last } = trail; last; { last } = last.before) {
    const { leg, before } = last;
    const half = backwards[before.isLate ? 'late' : 'early'];
    if ('move' in leg) half.push([leg.move]);
    else if ('passes' in leg) half.push(movesOf(leg.passes));
    else if ('resumes' in leg) {
      const { early, late } = halvesOf(leg.resumes);
      owed.set(leg.label, early);
      half.push(late);
    } else {
      half.push(owed.get(leg.label) ?? movesOf(leg.pauses));
      owed.delete(leg.label);
    }
  }
  return { early: backwards.early.reverse().flat(), late: backwards.late.reverse().flat() };
}
