import { describe, expect, test } from 'vitest';
import { tally, VOTING_OPTIONS } from '../../src/engine/standard/tally.js';

/** `ballots` has a letter for each vote, in order, and a dot for each voter who has not voted. */
function result(thresholds, ballots, option = 'REQUIRE_ALL_VOTES', timedOut = false) {
  const votes = [...ballots.replaceAll('.', '')];
  const outstanding = ballots.length - votes.length;
  return tally({ option, thresholds: new Map(Object.entries(thresholds)), votes, outstanding, timedOut });
}

const MAJORITY = { A: '50', B: '50', C: '50' };
const POPULARITY = { A: null, B: null, C: null };
const JURY = { G: '100', N: '100' };

test.each([
  ['S22 a share must be above its threshold', { A: '50', B: '50' }, 'AABB', '#NOMATCH'],
  ['S22 several that qualify tie, whatever their votes', { A: '20', B: '20' }, 'AAAB', '#TIE'],
  ['S22 one that qualifies beats a default with more votes', { A: null, B: '0' }, 'AAAB', 'B'],
  ['S22 no votes do not meet a threshold of 0', { A: null, B: '0' }, 'AAAA', 'A'],
  ['S22 a default wins however few its votes', { A: '100', B: null }, 'AAAB', 'B'],
  ['S22 a default wins with no votes', { A: '50', B: '50', C: null }, 'AB', 'C'],
  ['S22 level defaults tie', { A: '75', B: null, C: null }, 'AABC', '#TIE'],
  ['S22 two thirds are above 66.66666666666666666666', { A: '66.66666666666666666666' }, 'AAB', 'A'],
  ['S22 and below 66.66666666666666666667', { A: '66.66666666666666666667' }, 'AAB', '#NOMATCH'],
  ['S22 7 of 100 are not above 7, as a float would have it', { A: '7' }, 'A'.repeat(7) + 'B'.repeat(93), '#NOMATCH'],
  ['S23 a simple majority wins', MAJORITY, 'ABACA', 'A'],
  ['S23 the most votes are no majority', MAJORITY, 'AABC', '#NOMATCH'],
  ['S23 the most votes win on popularity', POPULARITY, 'ABBC', 'B'],
  ['S23 a unanimous jury decides', JURY, 'GGG', 'G'],
  ['S23 a divided jury does not', JURY, 'GGN', '#NOMATCH'],
])('%s', (_name, thresholds, ballots, expected) => {
  expect(result(thresholds, ballots)).toBe(expected);
});

describe('S21', () => {
  test('only Tally on Every Vote decides before all have voted', () => {
    expect(VOTING_OPTIONS.map((option) => result(MAJORITY, 'AAA..', option))).toEqual([undefined, undefined, 'A']);
  });

  test('Tally on Every Vote takes shares of those notified, and leaves defaults until the end', () => {
    expect(result(MAJORITY, 'AA...', 'TALLY_ON_EVERY_VOTE')).toBeUndefined();
    expect(result(JURY, 'GG.', 'TALLY_ON_EVERY_VOTE')).toBeUndefined();
    expect(result(POPULARITY, 'AAA.', 'TALLY_ON_EVERY_VOTE')).toBeUndefined();
    expect(result(POPULARITY, 'AAAB', 'TALLY_ON_EVERY_VOTE')).toBe('A');
  });

  test('Tally on Every Vote goes by the order of the votes', () => {
    expect(result({ A: '25', B: '25' }, 'ABBAA', 'TALLY_ON_EVERY_VOTE')).toBe('B');
  });

  test('a timeout takes shares of the votes cast, unless all are required', () => {
    expect(VOTING_OPTIONS.map((option) => result(MAJORITY, 'ABA...', option, true))).toEqual([undefined, 'A', 'A']);
  });

  test('a timeout with no votes leaves it to the defaults', () => {
    const results = [JURY, POPULARITY, { A: '50', B: null }].map((thresholds) =>
      result(thresholds, '...', 'WAIT_FOR_ALL_VOTES', true),
    );
    expect(results).toEqual(['#NOMATCH', '#TIE', 'B']);
  });
});

test.each(['', 'A'])(
  'S21 where all are required, a timeout does not count "%s" though the other ballots were cancelled',
  (cast) => {
    expect(result({ A: null, B: '0' }, cast, 'REQUIRE_ALL_VOTES', true)).toBeUndefined();
  },
);
