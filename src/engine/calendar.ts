import { IANAZone } from 'luxon';
import { figure, LIMITS } from '../definitions/limits.js';
import { InvalidInputError } from '../errors.js';
import type { EngineSettings } from './api.js';

export type Calendar = Pick<EngineSettings, 'timeZone' | 'workingDays' | 'holidays'>;

/** What a wall clock shows, as milliseconds on a scale where every day has 24 hours. `Date`'s UTC methods read it. */
export type WallTime = number;

export const WEEKDAYS = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];

export const MS_PER_MINUTE = 60_000;
export const MS_PER_DAY = 1440 * MS_PER_MINUTE;
/** The end of the year 9999. */
export const LATEST = 253_402_300_799_000;

export function wallTimeAt(instant: number, timeZone: string): WallTime {
  return instant + offsetAt(instant, timeZone);
}

/**
 * When the clock shows `time`. Of a time that comes twice, the first counts unless it lies before `notBefore`. A time
 * that the clock skips is moved on by the gap, so 02:30 becomes 03:30.
 */
export function instantOf(time: WallTime, timeZone: string, notBefore: number): number {
  const byOldOffset = time - offsetAt(time - MS_PER_DAY, timeZone);
  const byNewOffset = time - offsetAt(time + MS_PER_DAY, timeZone);
  const showings = [byOldOffset, byNewOffset].filter((instant) => wallTimeAt(instant, timeZone) === time);
  return showings.find((instant) => instant >= notBefore) ?? showings[0] ?? byOldOffset;
}

export function startOfDay(time: WallTime): WallTime {
  return Math.floor(time / MS_PER_DAY) * MS_PER_DAY;
}

export function weekdayOf(time: WallTime): string | undefined {
  return WEEKDAYS.at(new Date(time).getUTCDay() - 1);
}

/** The time on a clock that runs only on working days: one day after Friday 15:00 is Monday 15:00. */
export function addWorkingDays(from: number, days: number, calendar: Calendar): number {
  if (days <= 0) return from;
  const start = wallTimeAt(from, calendar.timeZone);
  const firstDay = workingDayFrom(startOfDay(start), 0, calendar);
  const sinceFirstDay = Math.max(start - firstDay, 0) + Math.round(days * MS_PER_DAY);
  const lastDay = workingDayFrom(firstDay, Math.floor(sinceFirstDay / MS_PER_DAY), calendar);
  return instantOf(lastDay + (sinceFirstDay % MS_PER_DAY), calendar.timeZone, from);
}

/** The first working day from `day` on, once `skipped` of them have been passed over. */
export function workingDayFrom(day: WallTime, skipped: number, { workingDays, holidays }: Calendar): WallTime {
  if (skipped > LIMITS.durationDays) {
    throw new InvalidInputError('WFENG_TIMEOUT', `At most ${figure(LIMITS.durationDays)} working days can be counted.`);
  }
  const closed = new Set(holidays.map((holiday) => Date.parse(holiday)));
  let left = skipped;
  for (let candidate = day; ; candidate += MS_PER_DAY) {
    if (workingDays.includes(weekdayOf(candidate) ?? '') && !closed.has(candidate) && left-- <= 0) return candidate;
  }
}

function offsetAt(instant: number, timeZone: string): number {
  return Math.round(IANAZone.create(timeZone).offset(instant) * MS_PER_MINUTE);
}
