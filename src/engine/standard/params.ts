import { internalName } from '../../definitions/model.js';
import { InvalidInputError, RouteslipError } from '../../errors.js';
import { normalizeValue, valueToText } from '../../values/normalize.js';
import type { FunctionContext } from '../functions/types.js';

// An item type may declare its own activity on a standard function, so no parameter's presence or type is certain.

export type Params = FunctionContext['params'];

export function textParam(params: Params, name: string): string | null {
  return valueToText(params[name], name);
}

/** Plain decimal text. */
export function numberParam(params: Params, name: string): string | null {
  return normalizeValue(params[name], { name, type: 'number' });
}

export function dateParam(params: Params, name: string, timeZone: string): number | null {
  const date = normalizeValue(params[name], { name, type: 'date' }, timeZone);
  return date === null ? null : Date.parse(date);
}

/** An internal name, such as a label. */
export function nameParam(params: Params, name: string): string | undefined {
  return internalName(textParam(params, name) ?? '') || undefined;
}

export function choiceParam<const Choice extends string>(
  params: Params,
  name: string,
  choices: readonly Choice[],
  byDefault?: NoInfer<Choice>,
): Choice {
  const given = nameParam(params, name) ?? byDefault;
  const choice = choices.find((candidate) => candidate === given);
  if (choice) return choice;
  const problem = given ? `cannot be "${given.slice(0, 80)}"` : 'is empty';
  throw new InvalidInputError('WFENG_PARAMETER', `${name} ${problem}.`, { choices });
}

export function flagParam(params: Params, name: string): boolean {
  return choiceParam(params, name, ['Y', 'N'], 'N') === 'Y';
}

/** `expected` completes "takes". */
export function refuseParam(params: Params, name: string, expected: string): never {
  const given = textParam(params, name);
  const problem = given === null ? 'and is empty' : `not "${given.slice(0, 80)}"`;
  throw new InvalidInputError('WFENG_PARAMETER', `${name} takes ${expected}, ${problem}.`);
}

/** Throws an error on, with the parameter that caused it in front. `culprits` holds parameters by error code. */
export function blame(error: unknown, culprits: Readonly<Record<string, string>>): never {
  if (!(error instanceof RouteslipError) || !Object.hasOwn(culprits, error.code)) throw error;
  throw new InvalidInputError(error.code, `${culprits[error.code]}: ${error.message}`);
}
