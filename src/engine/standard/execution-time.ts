import { one } from '../../db/database.js';
import { lineage } from '../../interpreter/queries.js';
import { comparison } from './compare.js';
import { compareDecimals } from './decimal.js';
import { choiceParam, numberParam } from './params.js';
import type { StandardFunction } from './types.js';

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
