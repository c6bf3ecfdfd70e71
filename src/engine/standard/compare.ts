import { one } from '../../db/database.js';
import { lineage } from '../../interpreter/queries.js';
import type { AttributeType } from '../../values/value.js';
import { compareDecimals } from './decimal.js';
import { choiceParam, dateParam, numberParam, type Params, textParam } from './params.js';
import type { StandardFunction } from './types.js';

export type Comparison = 'LT' | 'EQ' | 'GT' | 'NULL';

const VALUES = ['VALUE1', 'VALUE2'];

export const compare: StandardFunction = {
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
  // UTF-8 sorts by code point, which JavaScript's own comparison does not.
  return by(textParam, (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
}

export const compareExecutionTime: StandardFunction = {
  async run({ params, item, state, place, session }) {
    const since = choiceParam(params, 'PARENTTYPE', ['ROOT', 'PARENT'], 'ROOT');
    const test = numberParam(params, 'EXECUTIONTIME');
    if (test === null) return 'NULL';
    const process = lineage(state, place.id).at(since === 'ROOT' ? -1 : 1);
    // Cut to the test time's own precision, or nothing would ever be equal.
    const { elapsed } = await one<{ elapsed: string }>(
      session.db,
      `select trunc(extract(epoch from clock_timestamp() - begin_at), min_scale($3::numeric)) as elapsed
       from routeslip.status where item_id = $1 and visit = $2`,
      [item.id, process?.id, test],
    );
    return comparison(compareDecimals(elapsed, test));
  },
};

function comparison(order: number): Comparison {
  if (order === 0) return 'EQ';
  return order < 0 ? 'LT' : 'GT';
}
