import { expect, test } from 'vitest';
import { readableLogLine } from '../../src/dev/worker-log.js';

const logged = (fields: object) => JSON.stringify({ time: 1, pid: 2, hostname: 'h', name: 'routeslip', ...fields });

test.each([
  [logged({ level: 30, msg: 'The worker is running' }), undefined],
  [logged({ level: 40, msg: 'No mail', err: { message: 'refused' }, nid: 7 }), 'warning: No mail: refused (nid=7)'],
  [logged({ level: 50, msg: 'Bad module', err: { message: 'Bad module: and its cause' } }), 'error: Bad module'],
  ['what a function printed', 'what a function printed'],
  ['null', 'null'],
  ['{"amount":5}', '{"amount":5}'],
])('%s reads as %s', (line, expected) => {
  expect(readableLogLine(line)).toBe(expected);
});
