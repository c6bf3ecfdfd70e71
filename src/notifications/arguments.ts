import { internalName } from '../definitions/model.js';
import { InvalidInputError } from '../errors.js';
import { valueToText } from '../values/normalize.js';

const LONGEST_COMMENT = 100_000;

export function refuseArgument(problem: string, choices?: readonly string[]): never {
  throw new InvalidInputError('WFENG_INVALID_ARGUMENT', problem, { choices });
}

/** Takes digits as text too, since that is how `pg` hands a `bigint` from our views to a caller. */
export function wholeNumber(value: number, name: string): number {
  if (/^\d{1,16}$/.test(String(value))) return value;
  return refuseArgument(`${name} must be a whole number, not ${JSON.stringify(value)}.`);
}

export function optionalComment(value: unknown, what = 'The comment'): string | null {
  const text = valueToText(value, what);
  if (text && text.length > LONGEST_COMMENT) refuseArgument(`${what} has more than ${LONGEST_COMMENT} characters.`);
  return text;
}

export function requiredComment(value: unknown, what: string): string {
  const text = optionalComment(value, what);
  return text?.trim() ? text : refuseArgument(`${what} is empty.`);
}

export function nameOf(value: unknown, argument: string): string {
  return internalName(requiredComment(value, `The argument ${argument}`));
}

export function optionalDate(value: unknown, name: string): Date | undefined {
  if (value === undefined || value === null) return undefined;
  if (value instanceof Date && value.getUTCFullYear() >= 1 && value.getUTCFullYear() <= 9999) return value;
  return refuseArgument(`The argument ${name} must be a valid Date.`);
}

export function oneOf<Word extends string>(value: unknown, name: string, words: readonly Word[]): Word {
  return words.find((word) => word === value) ?? refuseArgument(`There is no ${name} "${value}".`, words);
}
