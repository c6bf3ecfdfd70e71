import { DateTime } from 'luxon';
import { InvalidInputError } from '../errors.js';
import type { EngineSettings } from './api.js';

export type Calendar = Pick<EngineSettings, 'timeZone' | 'workingDays' | 'holidays'>;

export const WEEKDAYS = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];

const MOST_WORKING_DAYS = 3650;
const MS_PER_DAY = 86_400_000;

/** The time on a clock that runs only on working days: one day after Friday 15:00 is Monday 15:00. */
export function addWorkingDays(from: number, days: number, { timeZone, workingDays, holidays }: Calendar): number {
  if (days > MOST_WORKING_DAYS) {
    throw new InvalidInputError(
      'WFENG_TIMEOUT',
      `At most ${MOST_WORKING_DAYS} working days can be counted, not ${days}.`,
    );
  }
  if (days <= 0) return from;
  const closed = new Set(holidays);
  const works = (day: DateTime): boolean =>
    workingDays.includes(WEEKDAYS[day.weekday - 1] ?? '') && !closed.has(day.toFormat('yyyy-MM-dd'));

  // Counted on the wall clock, where every day has 24 hours, and only then put back into the zone.
  const start = DateTime.fromMillis(from, { zone: timeZone }).setZone('UTC', { keepLocalTime: true });
  let day = start.startOf('day');
  let left = Math.round(days * MS_PER_DAY) + (works(day) ? start.diff(day).toMillis() : 0);
  for (; !works(day) || left > MS_PER_DAY; day = day.plus({ days: 1 })) if (works(day)) left -= MS_PER_DAY;
  return day.plus(left).setZone(timeZone, { keepLocalTime: true }).toMillis();
}
