import { LIMITS } from '../limits.js';

export const MINUTE_MS = 60_000;
export const DAY_MS = 1440 * MINUTE_MS;

const UNITS: [spelling: RegExp, ms: number][] = [
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, MINUTE_MS],
  [/^(h|hours?)$/, 60 * MINUTE_MS],
  [/^(d|days?)$/, DAY_MS],
  [/^(w|weeks?)$/, 7 * DAY_MS],
];

const AMOUNT = String.raw`(\d+(?:\.\d+)?|\.\d+)`;
const PART = new RegExp(`${AMOUNT} *([a-z]+) *`, 'gy');
const MINUTES = new RegExp(`^${AMOUNT}$`);
const WORKING_DAYS = new RegExp(`^${AMOUNT} *working days?$`);

/** The milliseconds in `90m`, `1h30m` or `1.5 days`. */
export function parseDuration(text: string): number | undefined {
  const parts = [...text.trim().matchAll(PART)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== text.trim()) return undefined;
  const sizes = parts.map(([, amount, unit = '']) => Number(amount) * unitMs(unit));
  return withinLimit(sizes.reduce((sum, ms) => sum + ms));
}

/** A duration, a number of working days, or a bare number, which counts minutes as it does in Oracle. */
export function parseTimeout(text: string): { ms: number } | { workingDays: number } | undefined {
  const workingDays = Number(WORKING_DAYS.exec(text.trim())?.[1]);
  if (workingDays <= LIMITS.durationDays) return { workingDays };
  const ms = MINUTES.test(text.trim()) ? withinLimit(Number(text) * MINUTE_MS) : parseDuration(text);
  return ms === undefined ? undefined : { ms };
}

/** The same without the bare number, because Oracle's Wait counts days where its timeouts count minutes. */
export function parseWait(text: string): ReturnType<typeof parseTimeout> {
  return MINUTES.test(text.trim()) ? undefined : parseTimeout(text);
}

function unitMs(unit: string): number {
  return UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? Number.NaN;
}

/** What is more than nothing never rounds to nothing, which would mean no timeout at all. */
function withinLimit(ms: number): number | undefined {
  return ms <= LIMITS.durationDays * DAY_MS ? Math.max(Math.round(ms), Math.sign(ms)) : undefined;
}

/** In the largest unit that needs no fraction. */
export function durationText(ms: number): string {
  const units = { d: DAY_MS, h: 60 * MINUTE_MS, m: MINUTE_MS, s: 1000 };
  const [unit, size] = Object.entries(units).find(([, each]) => ms >= each && ms % each === 0) ?? ['ms', 1];
  return `${ms / size}${unit}`;
}
