import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exploreGraph } from '../../src/simulator/explore/explore.js';
import { randomPlan } from '../support/random-graphs.js';
import { behaviour, bruteForce, follow, lengthsOf } from './brute-force.js';

/** Branches that fork and mostly stay apart until an And, which random graphs seldom have. */
const branching = fc.integer({ min: 2, max: 3 }).chain((width) => {
  const node = (branch, step) => {
    const onward = step === 0 ? `B${branch}1` : 'JOIN';
    const target = fc.constantFrom(onward, onward, 'JOIN', 'NO', `B${branch}0`, 'B01', undefined);
    return fc
      .record({
        kind: fc.constantFrom('block', 'block', 'function', 'process'),
        onRevisit: fc.constantFrom(undefined, 'loop', 'ignore'),
        timed: fc.constantFrom(undefined, undefined, true),
        other: target,
        late: target,
      })
      .map(({ kind, other, late, ...rest }) => ({
        label: `B${branch}${step}`,
        kind,
        process: kind === 'process' ? 'T/SUB' : undefined,
        to: { A: [onward], B: other && [other], '#TIMEOUT': late && [late] },
        ...rest,
      }));
  };
  const branches = Array.from({ length: width }, (_, branch) => branch);
  const nodes = fc.tuple(...branches.flatMap((branch) => [node(branch, 0), node(branch, 1)]));
  return fc
    .tuple(nodes, fc.constantFrom('NO', 'FORK'), fc.constantFrom(undefined, 'ignore'))
    .map(([inner, again, onRevisit]) => {
      const main = [
        { label: 'START', kind: 'noop', start: true, to: { '*': ['FORK'] } },
        { label: 'FORK', kind: 'noop', to: { '*': branches.map((branch) => `B${branch}0`) } },
        ...inner,
        { label: 'JOIN', kind: 'and', onRevisit, to: { '*': ['LAST'] } },
        { label: 'LAST', kind: 'function', to: { A: ['YES'], B: [again] } },
        { label: 'YES', kind: 'noop', end: 'A' },
        { label: 'NO', kind: 'noop', end: 'B' },
      ];
      const sub = [
        { label: 'ASK', kind: 'block', start: true, to: { A: ['DONE'] } },
        { label: 'DONE', kind: 'noop', end: 'A' },
      ];
      return { root: 'T/MAIN', graph: JSON.parse(JSON.stringify({ 'T/MAIN': main, 'T/SUB': sub })) };
    });
});

test.each([
  ['nested random graphs', randomPlan(), 150],
  ['parallel branches', branching, 60],
])('exploring agrees with brute force, and its paths are real and shortest: %s', (_, plans, numRuns) => {
  let troubled = 0;
  const agrees = (plan) => {
    const expected = bruteForce(plan, 250);
    fc.pre(expected !== undefined);
    const found = exploreGraph(plan, behaviour, 100_000);
    expect(found.complete).toBe(true);
    expect(lengthsOf(found)).toEqual(expected);
    for (const { label, path } of found.ends) expect(follow(plan, path)).toContain(label);
    for (const { process, message, path } of found.troubles)
      expect(follow(plan, path)).toContain(`${process}: ${message}`);
    if (found.troubles.length > 0) troubled++;
  };
  fc.assert(fc.property(plans, agrees), { seed: 5, numRuns });
  expect(troubled).toBeGreaterThan(numRuns / 4);
});
