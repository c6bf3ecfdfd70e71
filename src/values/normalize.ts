import { DateTime } from 'luxon';
import { InvalidInputError } from '../errors.js';
import type { AttributeType } from './value.js';

export interface ValueRule {
  name: string;
  type: AttributeType;
  maxLength?: number;
  codes?: readonly string[];
}

const MAX_VALUE_LENGTH = 10_000_000;
const NUMBER = /^([+-]?)(?=\.?\d)(\d{0,1000})(?:\.(\d{0,1000}))?(?:e([+-]?\d{1,3}))?$/i;
const DATE = /^\d{4}[-/]\d\d[-/]\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?$/;

/**
 * The text in which a value is stored. A date without an offset is read in `timeZone`. The SQL function
 * `routeslip.normalize_value` holds callers in SQL to the same rules, and also checks that a role exists.
 */
export function normalizeValue(value: unknown, rule: ValueRule, timeZone = 'UTC'): string | null {
  const text = valueToText(value, rule.name);
  if (text === null) return null;
  const refuse = (expected: string, choices?: readonly string[]): never => {
    const shown = text.length > 80 ? `${text.slice(0, 80)}...` : text;
    throw new InvalidInputError('WFENG_ATTR_VALUE', `${rule.name} takes ${expected}, not "${shown}".`, { choices });
  };
  switch (rule.type) {
    case 'number':
      return plainDecimal(text.trim()) ?? refuse('a number such as 1250.50');
    case 'date':
      return isoDate(text.trim(), timeZone) ?? refuse('a date such as 2030-01-31 or 2030-01-31T17:00:00Z');
    case 'lookup': {
      const code = text.trim().toUpperCase();
      return !rule.codes || rule.codes.includes(code) ? code : refuse('a lookup code', rule.codes);
    }
    case 'attribute':
      return text.trim().toUpperCase();
    case 'event':
      return isJsonObject(text) ? text : refuse('an event message');
    default: {
      const limit = Math.min(rule.maxLength ?? MAX_VALUE_LENGTH, MAX_VALUE_LENGTH);
      return text.length <= limit || [...text].length <= limit ? text : refuse(`at most ${limit} characters`);
    }
  }
}

/** A JavaScript value as text, before anything is known about the attribute's type. */
export function valueToText(value: unknown, name: string): string | null {
  const refuse = (reason: string): never => {
    throw new InvalidInputError('WFENG_ATTR_VALUE', `${name} cannot take this value: ${reason}.`);
  };
  if (value === null || value === undefined || value === '') return null;
  if (typeof value === 'string') {
    return /\0|\p{Surrogate}/u.test(value) ? refuse('it holds a NUL or half a surrogate pair') : value;
  }
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return refuse(`it is ${value}`);
    const isExact = Math.abs(value) <= Number.MAX_SAFE_INTEGER;
    return isExact ? String(value) : refuse(`${value} may have lost digits as a float, so pass it as text`);
  }
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? refuse('it is an Invalid Date') : value.toISOString();
  if (Object.getPrototypeOf(value) === Object.prototype) return JSON.stringify(value);
  return refuse(
    `it is ${Array.isArray(value) ? 'a list' : `of type ${typeof value}`}, and not text, a number or a date`,
  );
}

export function valuesToText(values: Readonly<Record<string, unknown>> = {}): Record<string, string | null> {
  const entries = Object.entries(values).map(([name, value]) => [name.trim().toUpperCase(), valueToText(value, name)]);
  return Object.fromEntries(entries);
}

function plainDecimal(text: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(0, point));
  return `${sign === '-' && /[1-9]/.test(digits) ? '-' : ''}${before}${after && `.${after}`}`;
}

function isoDate(text: string, zone: string): string | undefined {
  if (!DATE.test(text)) return undefined;
  const date = DateTime.fromISO(text.replaceAll('/', '-').replace(' ', 'T'), { zone });
  const { year } = date.toUTC();
  return year >= 1 && year <= 9999 ? date.toJSDate().toISOString() : undefined;
}

function isJsonObject(text: string): boolean {
  try {
    return Object.getPrototypeOf(JSON.parse(text)) === Object.prototype;
  } catch {
    return false;
  }
}
