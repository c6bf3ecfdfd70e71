import { expect, test } from 'vitest';
import { replaceTokens } from '../../src/definitions/tokens.js';

const VALUES = new Map(
  Object.entries({ DAYS: '3', '#NID': '42', COPY: '$& &DAYS', EMPTY: '', AÑO: '2030', 日数: '5' }),
);

test.each([
  ['&DAYS days, no. &#NID.', '3 days, no. 42.'],
  ['&days&EMPTY&AÑO', '32030'],
  ['R&&D &&DAYS &&&DAYS', 'R&D &DAYS &3'],
  ['&DAYS_LEFT &NOPE & more&', '&DAYS_LEFT &NOPE & more&'],
  ['&COPY;', '$& &DAYS;'],
  ['&copy; &#169; ?a=1&days=&DAYS', '&copy; &#169; ?a=1&days=3'],
  ['&DAYS日と&日数日', '3日と5日'],
])('N3 %s', (text, expected) => {
  expect(replaceTokens(text, (name) => VALUES.get(name))).toBe(expected);
});
