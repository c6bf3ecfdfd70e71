import { InvalidInputError } from '../errors.js';
import { normalizeValue } from '../values/normalize.js';
import type { Typed } from './model.js';
import { resultAttribute } from './names.js';
import type { Scope } from './scope.js';
import { activitiesOf, slotsOf } from './walk.js';

/** Fills in, in place, what no reader can know from one file alone. What cannot be resolved is left to the checks. */
export function link(scope: Scope): void {
  for (const { activity } of activitiesOf(scope.own)) {
    const message = activity.kind === 'notification' ? scope.message(activity.message) : undefined;
    if (message) activity.result ??= resultAttribute(message)?.lookup;
  }
  const stored = (constant: string, typed: Typed): string => {
    const value = storedForm(constant, typed, scope);
    return typeof value === 'string' ? value : constant;
  };
  for (const attribute of scope.own.attributes) attribute.default &&= stored(attribute.default, attribute);
  for (const { typed, value, path } of slotsOf(scope)) {
    // A parameter's date stays as written, to be read in the installation's time zone, which no file knows.
    if (typed.type === 'date' && path[0] === 'activities') continue;
    if (value && 'constant' in value) value.constant = stored(value.constant, typed);
  }
}

/** A constant as the engine stores values of its type, or the reason why it is not one. */
export function storedForm(constant: string, typed: Typed, scope: Scope): string | InvalidInputError {
  try {
    return normalizeValue(constant, { ...typed, codes: scope.codes(typed.lookup) }) ?? '';
  } catch (error) {
    if (error instanceof InvalidInputError) return error;
    throw error;
  }
}
