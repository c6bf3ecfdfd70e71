import { fractionOf } from './decimal.js';

export const TIE = '#TIE';
export const NO_MATCH = '#NOMATCH';

export const VOTING_OPTIONS = ['REQUIRE_ALL_VOTES', 'WAIT_FOR_ALL_VOTES', 'TALLY_ON_EVERY_VOTE'] as const;

export interface Poll {
  option: (typeof VOTING_OPTIONS)[number];
  /** A percentage as decimal text for each response, or null for a default response. */
  thresholds: ReadonlyMap<string, string | null>;
  /** In the order in which they were cast. */
  votes: readonly string[];
  /** How many have yet to vote. */
  outstanding: number;
  timedOut: boolean;
}

/** The result of a vote, or nothing if there is none yet. */
export function tally({ option, thresholds, votes, outstanding, timedOut }: Poll): string | undefined {
  const counts = new Map<string, number>();
  const qualifies = (response: string, outOf: number): boolean =>
    meets(counts.get(response) ?? 0, outOf, thresholds.get(response) ?? null);

  // Vote by vote, so that the result is the same however many came in before a worker looked.
  for (const vote of votes) {
    counts.set(vote, (counts.get(vote) ?? 0) + 1);
    if (option === 'TALLY_ON_EVERY_VOTE' && qualifies(vote, votes.length + outstanding)) return vote;
  }
  // Cancelled ballots are not outstanding, so a vote can time out with none open and still lack votes.
  if (timedOut ? option === 'REQUIRE_ALL_VOTES' : outstanding > 0) return undefined;

  const responses = [...thresholds.keys()];
  const qualified = responses.filter((response) => qualifies(response, votes.length));
  const defaults = responses.filter((response) => thresholds.get(response) === null);
  const most = Math.max(...defaults.map((response) => counts.get(response) ?? 0));
  const [winner = NO_MATCH, rival] =
    qualified.length > 0 ? qualified : defaults.filter((response) => (counts.get(response) ?? 0) === most);
  return rival === undefined ? winner : TIE;
}

/** A share must be above its threshold. Only all the votes meet a threshold of 100. */
function meets(votes: number, outOf: number, threshold: string | null): boolean {
  if (threshold === null || votes === 0) return false;
  const { numerator, denominator } = fractionOf(threshold);
  return votes === outOf || BigInt(votes) * 100n * denominator > numerator * BigInt(outOf);
}
