import type { AttributeType } from '../../values/value.js';
import { compareDecimals } from './decimal.js';
import { dateParam, numberParam, type Params, textParam } from './params.js';
import type { LocalFunction } from './types.js';

export type Comparison = 'LT' | 'EQ' | 'GT' | 'NULL';

const VALUES = ['VALUE1', 'VALUE2'];

export const compare: LocalFunction = {
  synchronous: true,
  run({ params, planned, item }) {
    const types = planned.activity.parameters.filter(({ name }) => VALUES.includes(name)).map(({ type }) => type);
    const type = types.find((candidate) => candidate === 'number' || candidate === 'date') ?? 'text';
    return compareValues(params, type, item.settings.timeZone);
  },
};

/** How VALUE1 stands to VALUE2. */
export function compareValues(params: Params, type: AttributeType, timeZone: string): Comparison {
  function by<T>(
    read: (params: Params, name: string, zone: string) => T | null,
    order: (a: T, b: T) => number,
  ): Comparison {
    const [a, b] = [read(params, 'VALUE1', timeZone), read(params, 'VALUE2', timeZone)];
    return a === null || b === null ? 'NULL' : comparison(order(a, b));
  }
  if (type === 'number') return by(numberParam, compareDecimals);
  if (type === 'date') return by(dateParam, (a, b) => a - b);
  return by(textParam, compareCodePoints);
}

/** JavaScript's own comparison goes by UTF-16 units, which puts an emoji before some letters. */
function compareCodePoints(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

export function comparison(order: number): Comparison {
  if (order === 0) return 'EQ';
  return order < 0 ? 'LT' : 'GT';
}
