import { DateTime } from 'luxon';
import type { Locale } from './locale.js';

export interface DateStyle {
  mask?: string;
  /** Without a mask. By default the time is shown unless it is midnight. */
  withTime?: boolean;
  timeZone: string;
}

export function formatDate(value: Date | string, { mask, withTime, timeZone }: DateStyle, locale: Locale): string {
  const options = { zone: timeZone, locale: locale.tag };
  const date = value instanceof Date ? DateTime.fromJSDate(value, options) : DateTime.fromISO(value, options);
  if (!date.isValid) return String(value);
  const masked = mask && byMask(date, mask);
  if (masked) return masked;
  const hasTime = withTime ?? !date.equals(date.startOf('day'));
  if (!locale.isStated) return date.toFormat(hasTime ? 'yyyy-MM-dd HH:mm ZZZZ' : 'yyyy-MM-dd');
  return date.toLocaleString(hasTime ? { ...DateTime.DATETIME_MED, timeZoneName: 'short' } : DateTime.DATE_MED);
}

type Element = (date: DateTime) => string;

const by =
  (format: string): Element =>
  (date) =>
    date.toFormat(format);

const padded = (number: number, width: number): string => String(number).padStart(width, '0');

const JULIAN_DAY_OF_1970 = 2440588;
const DAY_MS = 86_400_000;

/** These lose their leading zeros after FM. */
const NUMBERS: Readonly<Record<string, Element>> = {
  YYYY: ({ year }) => padded(year, 4),
  RRRR: ({ year }) => padded(year, 4),
  YYY: ({ year }) => padded(year % 1000, 3),
  YY: ({ year }) => padded(year % 100, 2),
  RR: ({ year }) => padded(year % 100, 2),
  Y: ({ year }) => String(year % 10),
  IYYY: ({ weekYear }) => padded(weekYear, 4),
  Q: ({ quarter }) => String(quarter),
  MM: ({ month }) => padded(month, 2),
  IW: ({ weekNumber }) => padded(weekNumber, 2),
  WW: ({ ordinal }) => padded(Math.ceil(ordinal / 7), 2),
  W: ({ day }) => String(Math.ceil(day / 7)),
  DDD: ({ ordinal }) => padded(ordinal, 3),
  DD: ({ day }) => padded(day, 2),
  D: ({ localWeekday }) => String(localWeekday),
  J: (date) => String(JULIAN_DAY_OF_1970 + Math.floor((date.toMillis() + date.offset * 60_000) / DAY_MS)),
  HH24: ({ hour }) => padded(hour, 2),
  HH12: ({ hour }) => padded(hour % 12 || 12, 2),
  HH: ({ hour }) => padded(hour % 12 || 12, 2),
  MI: ({ minute }) => padded(minute, 2),
  SSSSS: ({ hour, minute, second }) => padded(hour * 3600 + minute * 60 + second, 5),
  SS: ({ second }) => padded(second, 2),
};

const monthName = (month: 'long' | 'short'): Element => {
  return (date) => date.toLocaleString({ month }, { outputCalendar: 'gregory' });
};
const meridian: Element = ({ hour }) => (hour < 12 ? 'am' : 'pm');
const dottedMeridian: Element = ({ hour }) => (hour < 12 ? 'a.m.' : 'p.m.');

/** These follow the case in which the mask spells them. */
const WORDS: Readonly<Record<string, Element>> = {
  MONTH: monthName('long'),
  MON: (date) => {
    const name = monthName('short')(date).replace(/\.$/, '');
    return date.locale?.startsWith('en') ? name.slice(0, 3) : name;
  },
  RM: ({ month }) => 'i ii iii iv v vi vii viii ix x xi xii'.split(' ')[month - 1] ?? '',
  DAY: by('cccc'),
  DY: (date) => date.toFormat('ccc').replace(/\.$/, ''),
  AM: meridian,
  PM: meridian,
  'A.M.': dottedMeridian,
  'P.M.': dottedMeridian,
};

const OTHERS: Readonly<Record<string, Element>> = {
  DS: (date) => date.toLocaleString(DateTime.DATE_SHORT),
  DL: (date) => date.toLocaleString(DateTime.DATE_HUGE),
  TS: (date) => date.toLocaleString(DateTime.TIME_WITH_SECONDS),
  TZR: by('z'),
  TZD: by('ZZZZ'),
  TZH: ({ offset }) => (offset < 0 ? '-' : '+') + padded(Math.floor(Math.abs(offset) / 60), 2),
  TZM: ({ offset }) => padded(Math.abs(offset) % 60, 2),
  FX: () => '',
};

const NAMES = Object.keys({ ...NUMBERS, ...WORDS, ...OTHERS })
  .sort((one, other) => other.length - one.length)
  .map((name) => name.replaceAll('.', '\\.'));
const ELEMENT = new RegExp(`"([^"]*)"|(FM|FF[1-9]?|${NAMES.join('|')})(TH)?|([^a-z])`, 'giy');

/** Nothing, for a mask that is not understood. */
function byMask(date: DateTime, mask: string): string | undefined {
  let [text, read, isTrimmed] = ['', 0, false];
  for (const [whole, quoted, spelt = '', ordinal, literal] of mask.matchAll(ELEMENT)) {
    read += whole.length;
    const name = spelt.toUpperCase();
    const number = NUMBERS[name]?.(date);
    if (name === 'FM') isTrimmed = !isTrimmed;
    else if (name.startsWith('FF')) text += fractionOfSecond(date, Number(name.slice(2) || 3));
    else if (number) text += (isTrimmed ? Number(number) : number) + (ordinal ? ending(number, spelt) : '');
    else text += quoted ?? literal ?? OTHERS[name]?.(date) ?? inCaseOf(spelt, WORDS[name]?.(date) ?? '');
  }
  return read === mask.length ? text : undefined;
}

function fractionOfSecond({ millisecond }: DateTime, digits: number): string {
  return padded(millisecond, 3).padEnd(digits, '0').slice(0, digits);
}

function ending(number: string, spelt: string): string {
  const letters = /1\d$/.test(number) ? 'th' : (['th', 'st', 'nd', 'rd'][Number(number.at(-1))] ?? 'th');
  return spelt === spelt.toUpperCase() ? letters.toUpperCase() : letters;
}

function inCaseOf(spelt: string, word: string): string {
  if (spelt === spelt.toUpperCase()) return word.toUpperCase();
  const lower = word.toLowerCase();
  return spelt === spelt.toLowerCase() ? lower : lower.charAt(0).toUpperCase() + lower.slice(1);
}
