import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkReading } from '../../src/definitions/check.js';
import { writeDrafts } from '../../src/definitions/convert.js';
import { readSource } from '../../src/definitions/files.js';
import { printWft } from '../../src/definitions/wft/print.js';
import { ownFiles, wftFiles } from './generators.js';
import { LOANS, problemsOf, through } from './support.js';

/** Raise it for a longer search, with another seed. */
const SCALE = Number(process.env.ROUTESLIP_TEST_SCALE ?? 1);
const runs = (count) => ({ seed: 5 * SCALE, numRuns: count * SCALE });

/** Read and linked. The checks' errors do not count, since generated names need not resolve. */
function draftsOf(text, format) {
  const reading = readSource({ name: `t.${format}`, text });
  expect(reading.problems).toEqual([]);
  checkReading(reading);
  return reading.drafts;
}

const modelsOf = (drafts) => drafts.map(({ itemType }) => itemType);

test('any .wft survives YAML and JSON, byte for byte, and means the same there', () => {
  const property = fc.property(wftFiles, fc.constantFrom('yaml', 'yaml', 'json'), (parsed, format) => {
    const text = printWft(parsed);
    const drafts = draftsOf(text, 'wft');
    const converted = draftsOf(writeDrafts(drafts, format).text, format);
    expect(modelsOf(converted)).toEqual(modelsOf(drafts));
    expect(writeDrafts(converted, 'wft').text).toBe(text);
  });
  fc.assert(property, runs(40));
});

test('any definition of ours survives YAML and JSON, and gives a .wft that can be read', () => {
  const property = fc.property(ownFiles, fc.constantFrom('yaml', 'json'), (file, format) => {
    const drafts = draftsOf(JSON.stringify(file), 'json');
    expect(modelsOf(draftsOf(writeDrafts(drafts, format).text, format))).toEqual(modelsOf(drafts));
    const wft = writeDrafts(drafts, 'wft').text;
    expect(writeDrafts(draftsOf(wft, 'wft'), 'wft').text).toBe(wft);
  });
  fc.assert(property, runs(40));
});

test('a damaged .wft is refused with a line and a fix, or else is whole', async () => {
  const junk = fc.string({
    unit: fc.constantFrom(...'"\\\n\r\0 =#A1-', 'BEGIN ', 'END ', 'DEFINE ', 'ACTIVITY', '\ud800'),
    maxLength: 4,
  });
  const cut = fc.tuple(
    fc.integer({ min: 0, max: LOANS.length }),
    fc.constantFrom(0, 1, 5, 40, 400, LOANS.length),
    junk,
  );
  const outcomes = { refused: 0, read: 0 };
  const property = fc.asyncProperty(fc.noBias(cut), async ([at, length, inserted]) => {
    const text = LOANS.slice(0, at) + inserted + LOANS.slice(at + length);
    const problems = await problemsOf(text, 't.wft');
    for (const { line, fix } of problems) expect(line >= 1 && line <= text.split('\n').length && fix !== '').toBe(true);
    const isRefused = problems.some(({ severity }) => severity === 'error');
    outcomes[isRefused ? 'refused' : 'read'] += 1;
    if (!isRefused) expect(through(text, 'wft', 'json', 'wft')).toBe(through(text, 'wft', 'wft'));
  });
  await fc.assert(property, runs(300));
  expect(Math.min(outcomes.refused, outcomes.read)).toBeGreaterThan(10);
});
