import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import { addWorkingDays, WEEKDAYS } from '../../src/engine/calendar.js';
import { deadlineOf } from '../../src/engine/deadline.js';
import { ItemAttributes } from '../../src/engine/item-attributes.js';

const zone = 'Europe/Berlin';
const settings = { timeZone: zone, workingDays: WEEKDAYS.slice(0, 5), holidays: ['2030-12-25', '2030-12-26'] };
const at = (text) => DateTime.fromISO(text, { zone }).toMillis();
const FRIDAY = at('2030-01-04T15:00');

test.each([
  ['within a week', '2030-01-01T15:00', 2, '2030-01-03T15:00'],
  ['over a weekend', '2030-01-04T15:00', 1, '2030-01-07T15:00'],
  ['in part over a weekend', '2030-01-04T18:00', 0.5, '2030-01-07T06:00'],
  ['from a weekend', '2030-01-05T15:00', 1, '2030-01-08T00:00'],
  ['from midnight, ending on a working day', '2030-01-04T00:00', 1, '2030-01-07T00:00'],
  ['by the local date', '2030-01-05T00:30', 0.25, '2030-01-07T06:00'],
  ['over holidays', '2030-12-24T09:00', 1, '2030-12-27T09:00'],
  ['over the change to summer time', '2030-03-29T15:00', 1, '2030-04-01T15:00'],
  ['over the change to winter time', '2030-10-25T15:00', 1, '2030-10-28T15:00'],
  ['for as long as a definition may ask', '2031-01-06T15:00', 36_500, '2170-12-03T15:00'],
])('working days are counted %s', (_name, from, days, expected) => {
  expect(addWorkingDays(at(from), days, settings)).toBe(at(expected));
});

test('working days may be any days of the week', () => {
  const sundayToThursday = { ...settings, workingDays: ['SUNDAY', ...WEEKDAYS.slice(0, 4)] };
  expect(addWorkingDays(at('2030-01-03T10:00'), 1, sundayToThursday)).toBe(at('2030-01-06T10:00'));
});

test('working days never end before they begin, even in the hour that comes twice', () => {
  const from = at('2030-10-27T02:10+01:00');
  expect(addWorkingDays(from, 0.0125, { ...settings, workingDays: WEEKDAYS })).toBe(from + 18 * 60_000);
});

function due(timeout, type = 'number', value = null) {
  const owner = { id: null, itemType: 'ORDER', itemKey: '1' };
  const attributes = new ItemAttributes(owner, [{ name: 'LIMIT', type, value }], new Map(), zone);
  return deadlineOf({ attributes, settings, now: FRIDAY }, timeout);
}

const inMinutes = { attribute: 'LIMIT' };
const inWorkingDays = { attribute: 'LIMIT', unit: 'workingDays' };

test('E27 a constant timeout is time that passes, or working days', () => {
  expect(due({ ms: 86_400_000 })).toBe(at('2030-01-05T15:00'));
  expect(due({ workingDays: 1 })).toBe(at('2030-01-07T15:00'));
});

test('E27 a number attribute counts minutes, or working days, and a date attribute is the deadline', () => {
  expect(due(inMinutes, 'number', '90.5')).toBe(at('2030-01-04T16:30:30'));
  expect(due(inWorkingDays, 'number', '2')).toBe(at('2030-01-08T15:00'));
  expect(due(inMinutes, 'date', '2030-02-01T11:00:00.000Z')).toBe(at('2030-02-01T12:00'));
});

test.each([inMinutes, inWorkingDays])('E27 with %j, null or zero is no timeout and less is due at once', (timeout) => {
  expect([null, '0', '0.00', '-5'].map((value) => due(timeout, 'number', value))).toEqual([
    undefined,
    undefined,
    undefined,
    FRIDAY,
  ]);
});

test('E27 a timeout that is out of all reach is refused', () => {
  expect(() => due(inMinutes, 'number', '9'.repeat(400))).toThrow('beyond the year 9999');
  expect(() => due(inWorkingDays, 'number', '9'.repeat(400))).toThrow('At most 36,500 working days');
});
