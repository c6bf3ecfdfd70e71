import fc from 'fast-check';

export const RESULTS = ['A', 'B'];

function process(name, kinds, subprocesses) {
  return fc.integer({ min: 2, max: 7 }).chain((size) => {
    const label = (index) => `${name}${index}`;
    const targets = fc.uniqueArray(fc.nat(size - 1).map(label), { minLength: 1, maxLength: 2 });
    const node = (index) =>
      fc
        .record({
          kind: fc.constantFrom(...kinds, ...(subprocesses.length > 0 ? ['process'] : [])),
          subprocess: fc.nat(),
          hook: fc.boolean(),
          timed: fc.boolean(),
          onRevisit: fc.constantFrom(undefined, undefined, 'loop', 'ignore'),
          start: fc.nat(5),
          to: fc.record({ A: targets, '#ANY': targets, '#TIMEOUT': targets }, { requiredKeys: [] }),
          sparse: fc.boolean(),
        })
        .map(({ kind, subprocess, hook, timed, onRevisit, start, to, sparse }) => ({
          label: label(index),
          kind,
          process: kind === 'process' ? subprocesses[subprocess % subprocesses.length] : undefined,
          hook: (kind === 'notification' && hook) || undefined,
          timed: timed || undefined,
          onRevisit,
          start: index === 0 || start === 0 || undefined,
          ...(index === size - 1 ? { end: 'A' } : { to: { '*': [label(index + 1)], ...(sparse ? {} : to) } }),
        }));
    return fc.tuple(...Array.from({ length: size }, (_, index) => node(index)));
  });
}

/** Three levels of processes whose nodes fork, join, loop and time out at random. */
export function randomPlan(kinds = ['function', 'function', 'notification', 'block', 'noop', 'and']) {
  return fc
    .record({
      'T/MAIN': process('M', kinds, ['T/SUB', 'T/LEAF']),
      'T/SUB': process('S', kinds, ['T/LEAF']),
      'T/LEAF': process('L', kinds, []),
    })
    .map((graph) => ({ root: 'T/MAIN', graph: JSON.parse(JSON.stringify(graph)) }));
}

/** Picks from lists by a fixed stream of numbers, so that a run can be repeated and shrunk. */
export function chooser(numbers) {
  let next = 0;
  return (list) => list[numbers[next++ % numbers.length] % list.length];
}

export const randomChoices = fc.array(fc.nat(1000), { minLength: 31, maxLength: 97 });
