import { mkdir, mkdtemp, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { formatProblem } from '../../src/definitions/api.js';
import { check } from '../../src/definitions/check.js';
import { around, LEAVE, problemsOf, read } from './support.js';

const folder = await mkdtemp(join(tmpdir(), 'routeslip-definitions-'));
afterAll(() => rm(folder, { recursive: true }));

async function checkFile(name, content) {
  await writeFile(join(folder, name), content);
  return check({ files: [join(folder, name)] });
}

const TEXT = `${LEAVE}description: |\n  Congé\n  休暇 \uFFFD\n`;
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['with a byte-order mark', `\uFEFF${TEXT}`],
  ['in UTF-16', utf16(`\uFEFF${TEXT}`)],
  ['in big-endian UTF-16', utf16(`\uFEFF${TEXT}`).swap16()],
  ['in UTF-16 with no mark', utf16(TEXT)],
  ['with CRLF and an end mark', `${TEXT.replaceAll('\n', '\r\n')}\x1a`],
  ['with CR alone', TEXT.replaceAll('\n', '\r')],
])('a file saved %s reads the same', async (_, content) => {
  expect(await checkFile('LEAVE.YML', content)).toEqual({ itemTypes: [await read(TEXT)], problems: [] });
});

test.each([
  ['latin.yaml', Buffer.from(`${LEAVE}description: Wa³êsa\n`, 'latin1'), 'is not valid UTF-8 at line 19'],
  ['wide.yaml', Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]), 'is in UTF-32'],
  ['zip.yaml', Buffer.from('PK\x03\x04\0\0\0'), 'is not a text file'],
  ['pasted.yaml', 'itemType:\u00a0T\nselector: f', 'holds a no-break or a wide space'],
  ['empty.json', '', 'The file is empty.'],
  ['comments.yaml', '# Nothing yet\n', 'The file is empty.'],
  ['leave.txt', LEAVE, 'ends in one of .yaml, .yml, .json'],
  ['comment.json', '{\n  // Mine\n  "itemType": "T" }', 'comment.json:2:3: error: This is not valid JSON: // Mine'],
  ['comma.json', '{"itemType": "T"\n "selector": "f"}', 'comma.json:2:2: error: This is not valid JSON'],
])('%s is refused', async (name, content, words) => {
  const { itemTypes, problems } = await checkFile(name, content);
  expect(itemTypes).toEqual([]);
  expect(problems.map(formatProblem)).toEqual([expect.stringContaining(words)]);
});

test('a missing file, a folder and a huge file are each told', async () => {
  const files = ['a.yaml', 'b.yaml', 'c.yaml'].map((name) => join(folder, name));
  await mkdir(files[1]);
  await writeFile(files[2], '');
  await truncate(files[2], 17 * 2 ** 20);
  expect((await check({ files })).problems.map(({ message }) => message)).toEqual([
    'There is no such file.',
    'This is a folder.',
    'The file is larger than 16 MB.',
  ]);
});

test.each([undefined, {}, { files: 'a.yaml' }, { sources: [{ name: 'a.yaml' }] }])(
  'the request %j is refused',
  async (request) => {
    await expect(check(request)).rejects.toMatchObject({ code: 'WFENG_INVALID_ARGUMENT' });
  },
);

describe('limits', () => {
  const layers = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => `a${n}: &a${n} [${Array(9).fill(`*a${n - 1}`)}]`);
  const chain = (count) =>
    around(
      Array.from({ length: count - 2 }, (_, n) => `N${n || ''}: { next: ${n === count - 3 ? 'E' : `N${n + 1}`} }`),
    );

  test.each([
    ['brackets', `a: ${'['.repeat(100_000)}`, 'nested more than 50 deep'],
    ['indentation', `${'- '.repeat(5000)}a`, 'nested more than 50 deep'],
    ['an alias inside itself', 'a: &a [*a]', 'nested more than 50 deep'],
    ['aliases of aliases', ['a0: &a0 x', ...layers].join('\n'), 'more than 1,000,000 values'],
    ['nodes', chain(5001), 'more than 5,000 nodes'],
  ])('too many %s', async (_, text, words) => {
    expect((await problemsOf(text)).map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
  });

  test('5,000 nodes are allowed', async () => {
    expect(await problemsOf(chain(5000))).toEqual([]);
  });
});
