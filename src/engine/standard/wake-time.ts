import { parseWait } from '../../definitions/format/duration.js';
import { figure, LIMITS } from '../../definitions/limits.js';
import {
  addWorkingDays,
  type Calendar,
  instantOf,
  LATEST,
  MS_PER_DAY,
  startOfDay,
  type WallTime,
  WEEKDAYS,
  wallTimeAt,
  weekdayOf,
  workingDayFrom,
} from '../calendar.js';
import { choiceParam, dateParam, numberParam, type Params, refuseParam, textParam } from './params.js';

const MODES = ['ABSOLUTE', 'RELATIVE', 'WORKING_DAYS', 'DAY_OF_MONTH', 'DAY_OF_WEEK'] as const;
const TIME_OF_DAY = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/;

/** When a wait ends by itself, and the day on which it ends if WAIT_TIME gives the time. */
interface Ending {
  instant: number;
  day: WallTime;
}

/** When a Wait that is reached at `now` ends. Never before `now`. */
export function wakeTime(params: Params, now: number, calendar: Calendar): number {
  const time = timeOfDay(params, calendar.timeZone);
  const ending = endingOf(params, now, calendar);
  if (!ending) return now;
  const instant = time === null ? ending.instant : instantOf(ending.day + time, calendar.timeZone, now);
  return Math.min(Math.max(instant, now), LATEST);
}

function endingOf(params: Params, now: number, calendar: Calendar): Ending | undefined {
  const { timeZone } = calendar;
  const today = startOfDay(wallTimeAt(now, timeZone));
  const at = (instant: number): Ending => ({ instant, day: startOfDay(wallTimeAt(instant, timeZone)) });
  const on = (day: WallTime): Ending => ({ instant: instantOf(day, timeZone, now), day });
  const afterWorkingDays = (days: number): Ending => ({
    instant: addWorkingDays(now, days, calendar),
    day:
      days > 0 ? workingDayFrom(today + MS_PER_DAY, Math.ceil(days) - 1, calendar) : workingDayFrom(today, 0, calendar),
  });

  const written = textParam(params, 'WAIT_FOR');
  if (written !== null) {
    const span =
      parseWait(written) ?? refuseParam(params, 'WAIT_FOR', 'a duration such as 30s, 2h, 1d or 3 working days');
    return 'ms' in span ? at(now + span.ms) : afterWorkingDays(span.workingDays);
  }

  switch (choiceParam(params, 'WAIT_MODE', MODES, 'ABSOLUTE')) {
    case 'ABSOLUTE': {
      // Processes from Oracle use a Wait with no date as the shortest of pauses.
      const date = dateParam(params, 'WAIT_ABSOLUTE_DATE', timeZone);
      return date === null ? undefined : at(date);
    }
    case 'RELATIVE':
      return at(addDays(now, daysToWait(params), timeZone));
    case 'WORKING_DAYS':
      return afterWorkingDays(daysToWait(params));
    case 'DAY_OF_MONTH':
      return on(nextDayOfMonth(today, dayOfMonth(params)));
    case 'DAY_OF_WEEK':
      return on(nextWeekday(today, choiceParam(params, 'WAIT_DAY_OF_WEEK', WEEKDAYS)));
  }
}

/** Whole days keep the time on the clock. The rest is time that passes, so half a day is always twelve hours. */
function addDays(from: number, days: number, timeZone: string): number {
  const whole = Math.trunc(days);
  const sameTime = instantOf(wallTimeAt(from, timeZone) + whole * MS_PER_DAY, timeZone, from);
  return sameTime + Math.round((days - whole) * MS_PER_DAY);
}

/** In a month that is too short, its last day. */
function nextDayOfMonth(today: WallTime, day: number): WallTime {
  const [year, month] = [new Date(today).getUTCFullYear(), new Date(today).getUTCMonth()];
  const inMonth = (index: number): WallTime => Math.min(Date.UTC(year, index, day), Date.UTC(year, index + 1, 0));
  return inMonth(month) > today ? inMonth(month) : inMonth(month + 1);
}

function nextWeekday(today: WallTime, weekday: string): WallTime {
  let day = today + MS_PER_DAY;
  while (weekdayOf(day) !== weekday) day += MS_PER_DAY;
  return day;
}

function daysToWait(params: Params): number {
  const days = Number(numberParam(params, 'WAIT_RELATIVE_TIME') ?? Number.NaN);
  if (Math.abs(days) <= LIMITS.durationDays) return days;
  return refuseParam(params, 'WAIT_RELATIVE_TIME', `a number of days up to ${figure(LIMITS.durationDays)}`);
}

function dayOfMonth(params: Params): number {
  const written = textParam(params, 'WAIT_DAY_OF_MONTH')?.trim().toUpperCase() ?? '';
  if (written === 'LAST') return 31;
  if (/^(0?[1-9]|[12]\d|3[01])$/.test(written)) return Number(written);
  return refuseParam(params, 'WAIT_DAY_OF_MONTH', 'a day from 1 to 31, or LAST');
}

/** In milliseconds since midnight. Of a date, only the time counts. */
function timeOfDay(params: Params, timeZone: string): number | null {
  const written = textParam(params, 'WAIT_TIME')?.trim();
  if (!written) return null;
  const [, hours, minutes, seconds = 0] = TIME_OF_DAY.exec(written) ?? [];
  if (hours) return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  const date = /^\d{4}-/.test(written) ? dateParam(params, 'WAIT_TIME', timeZone) : null;
  const time = wallTimeAt(date ?? refuseParam(params, 'WAIT_TIME', 'a time from 00:00 to 23:59'), timeZone);
  return time - startOfDay(time);
}
