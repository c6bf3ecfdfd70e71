import type { ItemType, Levelled } from './model.js';

/** The language of a file that names none, by Oracle's name for it. */
export const BASE_LANGUAGE = 'AMERICAN';

export const DEFAULT_ACCESS_LEVEL = 100;
export const UNPROTECTED = 1000;
export const UNCUSTOMIZED = 0;

export function languageOf({ origin }: ItemType): string {
  return origin?.language ?? BASE_LANGUAGE;
}

export function accessLevelOf({ origin }: ItemType): number {
  return origin?.accessLevel ?? DEFAULT_ACCESS_LEVEL;
}

export function isImported({ origin }: ItemType): boolean {
  return origin?.imported === true;
}

export function levelsOf({ protectLevel = UNPROTECTED, customLevel = UNCUSTOMIZED }: Levelled): Required<Levelled> {
  return { protectLevel, customLevel };
}

/** Levels as the model holds them. */
export function toLevels({ protectLevel, customLevel }: Levelled): Levelled {
  return { protectLevel: unless(UNPROTECTED, protectLevel), customLevel: unless(UNCUSTOMIZED, customLevel) };
}

/** Leaves a default out. */
export function unless<Value>(usual: unknown, value: Value): Value | undefined {
  return value === usual ? undefined : value;
}
