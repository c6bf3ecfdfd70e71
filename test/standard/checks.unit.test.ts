import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { around, problemsOf } from '../definitions/support.js';

const BALLOT = 'messages: { BALLOT: { result: WFSTD_APPROVAL } }';
const wait = (params, next = 'E') => `N: { activity: WAIT, params: { ${params} }, next: ${next} }`;
const vote = (params) =>
  `N: { message: BALLOT, performer: X, function: WF_STANDARD.VOTEFORRESULTTYPE, timeout: 2d, params: { ${params} }, next: E }`;

test.each([
  [wait('WAIT_FOR: 2h'), []],
  [wait('WAIT_FOR: 2'), [['error', 'WAIT_FOR cannot be "2".']]],
  [wait('WAIT_RELATIVE_TIME: 2'), [['warning', 'has no date to wait for']]],
  [wait('WAIT_FOR: 1s', '[N, E]'), [['warning', 'is in a loop that pauses for less than']]],
  [vote('APPROVED: 50, VOTING_OPTION: WAIT_FOR_ALL_VOTES'), []],
  [vote('APPROVED: 50'), [['warning', 'has a timeout and no timeout transition']]],
  [vote('APPROVE: 50, VOTING_OPTION: TALLY_ON_EVERY_VOTE'), [['warning', 'APPROVE is not a response to BALLOT.']]],
])('the loader checks %s', async (node, expected) => {
  expect(await problemsOf(around(node, BALLOT))).toMatchObject(
    expected.map(([severity, message]) => ({ severity, message: expect.stringContaining(message) })),
  );
});

test('the examples in the manual have no problem', async () => {
  const page = await readFile('docs/standard-activities.md', 'utf8');
  const examples = [...page.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text);
  expect(await Promise.all(examples.map((text) => problemsOf(text)))).toEqual([[], [], []]);
});
