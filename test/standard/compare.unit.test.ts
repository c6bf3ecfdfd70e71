import { expect, test } from 'vitest';
import { compareValues } from '../../src/engine/standard/compare.js';

test.each([
  ['number', '9', '10', 'LT'],
  ['number', '1.50', '1.5', 'EQ'],
  ['number', '-0.0', '0', 'EQ'],
  ['number', '1e3', '1000', 'EQ'],
  ['number', '-0.5', '-0.25', 'LT'],
  ['number', '-0.5', '0.25', 'LT'],
  ['number', '12345678901234567891', '12345678901234567890', 'GT'],
  ['number', '0.1', '0.10000000000000000001', 'LT'],
  ['number', '9'.repeat(900), '1', 'GT'],
  ['number', null, '1', 'NULL'],
  ['number', '0', null, 'NULL'],
  ['date', new Date('2030-01-01T00:00:00.001Z'), new Date('2030-01-01T00:00Z'), 'GT'],
  ['date', new Date('2029-12-31T23:00Z'), '2030-01-01', 'EQ'],
  ['date', new Date(0), new Date(1), 'LT'],
  ['date', null, new Date(0), 'NULL'],
  ['text', '9', '10', 'GT'],
  ['text', 'Yes', 'yes', 'LT'],
  ['text', 'a ', 'a', 'GT'],
  ['text', '\u{1F600}', '\uFF5E', 'GT'],
  ['text', 'same', 'same', 'EQ'],
  ['text', '', '', 'NULL'],
])('S11 %s %#', (type, VALUE1, VALUE2, expected) => {
  expect(compareValues({ VALUE1, VALUE2 }, type, 'Europe/Paris')).toBe(expected);
});

test('S11 a value that is not of the type is refused by name', () => {
  expect(() => compareValues({ VALUE1: '1', VALUE2: 'many' }, 'number', 'UTC')).toThrow('VALUE2 takes a number');
});
