import { expect, test } from 'vitest';
import { retryWhenPortTaken } from '../../src/dev/ports.js';

test.each([
  ['bind: address already in use', 'started'],
  ['Temporal did not start (exit code 2). Its last words:\n  main.main()', 'started'],
  ['Temporal did not start (exit code 1). Its last words:\n  unknown flag', 'gave up'],
])('a first start that fails with %j is %s', async (message, outcome) => {
  const start = async (isFirstTry) => (isFirstTry ? Promise.reject(new Error(message)) : 'started');
  expect(await retryWhenPortTaken(start).catch(() => 'gave up')).toBe(outcome);
});
