import fc from 'fast-check';
import { DateTime } from 'luxon';
import { describe, expect, test } from 'vitest';
import { WEEKDAYS } from '../../src/engine/calendar.js';
import { wakeTime } from '../../src/engine/standard/wake-time.js';

// In 2030 New York's clocks go forward on 10 March at 02:00 and back on 3 November at 02:00. Berlin's change on
// 31 March and 27 October. Havana skips the midnight of 10 March, and Samoa skipped 30 December 2011 altogether.
const NEW_YORK = 'America/New_York';
const calendar = (timeZone) => ({
  timeZone,
  workingDays: WEEKDAYS.slice(0, 5),
  holidays: ['2030-12-25', '2030-12-26'],
});

function wakes(params, from, zone = NEW_YORK) {
  const now = DateTime.fromISO(from, { zone }).toMillis();
  return DateTime.fromMillis(wakeTime(params, now, calendar(zone)), { zone }).toISO({
    suppressSeconds: true,
    suppressMilliseconds: true,
  });
}

const absolute = (date, WAIT_TIME = null) => ({ WAIT_MODE: 'ABSOLUTE', WAIT_ABSOLUTE_DATE: date, WAIT_TIME });
const relative = (days, WAIT_TIME = null) => ({ WAIT_MODE: 'RELATIVE', WAIT_RELATIVE_TIME: days, WAIT_TIME });
const working = (days, WAIT_TIME = null) => ({ WAIT_MODE: 'WORKING_DAYS', WAIT_RELATIVE_TIME: days, WAIT_TIME });
const monthly = (day, WAIT_TIME = null) => ({ WAIT_MODE: 'DAY_OF_MONTH', WAIT_DAY_OF_MONTH: day, WAIT_TIME });
const weekly = (day, WAIT_TIME = null) => ({ WAIT_MODE: 'DAY_OF_WEEK', WAIT_DAY_OF_WEEK: day, WAIT_TIME });

const cases = (rows) =>
  test.each(rows)('%s', (_name, params, from, expected, zone = NEW_YORK) => {
    expect(wakes(params, from, zone)).toBe(expected);
  });

describe('S9 an absolute date', () => {
  cases([
    ['is kept to', absolute(new Date('2030-06-01T16:00Z')), '2030-01-01T10:00', '2030-06-01T12:00-04:00'],
    ['without an offset is local', absolute('2030-06-01'), '2030-01-01T10:00', '2030-06-01T00:00-04:00'],
    ['is the default mode', { WAIT_ABSOLUTE_DATE: '2030-06-01' }, '2030-01-01T10:00', '2030-06-01T00:00-04:00'],
    ['that is empty is no wait', absolute(null), '2030-01-01T10:00', '2030-01-01T10:00-05:00'],
    ['S10 in the past is no wait', absolute(new Date(0)), '2030-01-01T10:00', '2030-01-01T10:00-05:00'],
    [
      'S10 takes the time on its local day',
      absolute('2030-06-02T01:00Z', '9:30'),
      '2030-01-01',
      '2030-06-01T09:30-04:00',
    ],
  ]);
});

describe('S9 a relative time', () => {
  cases([
    ['counts days', relative('2'), '2030-01-30T10:00', '2030-02-01T10:00-05:00'],
    ['of 0.5 is twelve hours', relative('0.5'), '2030-01-30T18:00', '2030-01-31T06:00-05:00'],
    ['keeps the hour in spring', relative('1'), '2030-03-09T10:00', '2030-03-10T10:00-04:00'],
    ['keeps the hour in autumn', relative('1'), '2030-11-02T10:00', '2030-11-03T10:00-05:00'],
    ['of 0.5 is twelve hours in spring too', relative('0.5'), '2030-03-09T22:00', '2030-03-10T11:00-04:00'],
    ['that ends in the gap moves on', relative('1'), '2030-03-09T02:30', '2030-03-10T03:30-04:00'],
    ['that ends in the overlap takes the first', relative('1'), '2030-11-02T01:30', '2030-11-03T01:30-04:00'],
    ['likewise east of Greenwich', relative('1'), '2030-10-26T02:30', '2030-10-27T02:30+02:00', 'Europe/Berlin'],
    ['counts from the repeated hour', relative('0.0125'), '2030-11-03T01:10-05:00', '2030-11-03T01:28-05:00'],
    ['counts into the repeated hour', relative('0.0125'), '2030-11-03T01:50-04:00', '2030-11-03T01:08-05:00'],
    ['below zero is no wait', relative('-1'), '2030-01-30T10:00', '2030-01-30T10:00-05:00'],
    ['S10 takes the time of day', relative('1', '08:00'), '2030-01-30T23:00', '2030-01-31T08:00-05:00'],
    [
      'S10 with a time that has passed is no wait',
      relative('0', '08:00'),
      '2030-01-30T09:00',
      '2030-01-30T09:00-05:00',
    ],
    [
      'S10 takes a repeated time that is still to come',
      relative('0', '01:30'),
      '2030-11-03T01:45-04:00',
      '2030-11-03T01:30-05:00',
    ],
    [
      'S10 takes the time from a date',
      relative('1', new Date('2001-01-01T22:15Z')),
      '2030-06-01',
      '2030-06-02T17:15-04:00',
    ],
  ]);
});

describe('S9 a day of the month', () => {
  cases([
    ['comes this month', monthly('15'), '2030-01-10T10:00', '2030-01-15T00:00-05:00'],
    ['comes next year', monthly('5'), '2030-12-10T10:00', '2031-01-05T00:00-05:00'],
    ['S10 that is today has arrived', monthly('10', '17:00'), '2030-01-10T10:00', '2030-02-10T17:00-05:00'],
    ['goes by the local date', monthly('11'), '2030-01-10T23:00', '2030-01-11T00:00-05:00'],
    ['is the last of a short month', monthly('31'), '2030-04-10', '2030-04-30T00:00-04:00'],
    ['does not skip February', monthly('30'), '2030-01-31', '2030-02-28T00:00-05:00'],
    ['does not come twice in February', monthly('30'), '2030-02-28T00:00', '2030-03-30T00:00-04:00'],
    ['LAST knows leap years', monthly('LAST'), '2032-02-28T12:00', '2032-02-29T00:00-05:00'],
    ['LAST on the last day is a month away', monthly('last'), '2030-02-28T12:00', '2030-03-31T00:00-04:00'],
    ['with no midnight begins at one', monthly('10'), '2030-03-01', '2030-03-10T01:00-04:00', 'America/Havana'],
    ['that was skipped begins with the next', monthly('30'), '2011-12-01', '2011-12-31T00:00+14:00', 'Pacific/Apia'],
  ]);
});

describe('S9 a day of the week', () => {
  cases([
    ['comes this week', weekly('FRIDAY'), '2030-01-01T10:00', '2030-01-04T00:00-05:00'],
    ['comes next week', weekly('monday', '09:00'), '2030-01-01T10:00', '2030-01-07T09:00-05:00'],
    ['S10 that is today has arrived', weekly('TUESDAY', '17:00'), '2030-01-01T10:00', '2030-01-08T17:00-05:00'],
    ['at a time in the gap', weekly('SUNDAY', '02:30'), '2030-03-08', '2030-03-10T03:30-04:00'],
    ['at a time in the overlap', weekly('SUNDAY', '01:30'), '2030-11-01', '2030-11-03T01:30-04:00'],
    [
      'in a gap of half an hour',
      weekly('SUNDAY', '02:15'),
      '2030-10-04',
      '2030-10-06T02:45+11:00',
      'Australia/Lord_Howe',
    ],
  ]);
});

describe('working days', () => {
  cases([
    ['pass over a weekend', working('1'), '2030-01-04T15:00', '2030-01-07T15:00-05:00'],
    ['pass over holidays', working('2'), '2030-12-24T15:00', '2030-12-30T15:00-05:00'],
    ['end at a time of day', working('1', '09:00'), '2030-01-04T15:00', '2030-01-07T09:00-05:00'],
    ['end on Monday from a Saturday', working('1', '09:00'), '2030-01-05T15:00', '2030-01-07T09:00-05:00'],
    ['lead from one midnight to the next', working('1', '00:00'), '2030-01-04T00:00', '2030-01-07T00:00-05:00'],
    ['of zero end on the first that there is', working('0', '09:00'), '2030-01-05T15:00', '2030-01-07T09:00-05:00'],
  ]);
});

describe('WAIT_FOR', () => {
  cases([
    ['needs no mode', { WAIT_MODE: 'ABSOLUTE', WAIT_FOR: '1h30m' }, '2030-01-01T10:00', '2030-01-01T11:30-05:00'],
    ['is time that passes', { WAIT_FOR: '1d' }, '2030-03-09T10:00', '2030-03-10T11:00-04:00'],
    ['counts working days', { WAIT_FOR: '3 working days' }, '2030-01-03T10:00', '2030-01-08T10:00-05:00'],
    ['takes the time of day', { WAIT_FOR: '1w', WAIT_TIME: '08:00' }, '2030-01-01T10:00', '2030-01-08T08:00-05:00'],
  ]);
});

test.each([
  [{ WAIT_MODE: 'SOON' }, 'WAIT_MODE cannot be "SOON". Choose from: ABSOLUTE, RELATIVE, WORKING_DAYS, DAY_OF_MONTH,'],
  [absolute('tomorrow'), 'WAIT_ABSOLUTE_DATE takes a date'],
  [relative(null), 'WAIT_RELATIVE_TIME takes a number of days up to 36,500, and is empty.'],
  [working('1e9'), 'WAIT_RELATIVE_TIME takes a number of days up to 36,500, not "1e9".'],
  [monthly('32'), 'WAIT_DAY_OF_MONTH takes a day from 1 to 31, or LAST, not "32".'],
  [weekly(null), 'WAIT_DAY_OF_WEEK is empty. Choose from: MONDAY,'],
  [weekly('MONDAY', '24:00'), 'WAIT_TIME takes a time from 00:00 to 23:59, not "24:00".'],
  [{ WAIT_FOR: '5' }, 'WAIT_FOR takes a duration such as 30s, 2h, 1d or 3 working days, not "5".'],
])('S9 %j is refused', (params, message) => {
  expect(() => wakes(params, '2030-01-01')).toThrow(message);
});

test('S10 a loop round a day of the month wakes once in every month, in any zone', () => {
  const zones = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
  const times = fc.constantFrom(null, '00:30', '01:30', '02:30', '12:00');
  fc.assert(
    fc.property(zones, fc.integer({ min: 1, max: 31 }), times, (zone, day, time) => {
      let now = DateTime.fromISO('2031-12-31T12:00', { zone }).toMillis();
      for (let month = 1; month <= 12; month++) {
        now = wakeTime(monthly(String(day), time), now, calendar(zone));
        const local = DateTime.fromMillis(now, { zone });
        expect([local.month, local.day]).toEqual([month, Math.min(day, local.daysInMonth)]);
      }
    }),
    { seed: 9, numRuns: 150 },
  );
});
