import { getVisit, qualifiedLabel } from '../../interpreter/queries.js';
import { compareDecimals } from './decimal.js';
import { numberParam, refuseParam } from './params.js';
import type { LocalContext, LocalFunction } from './types.js';
import { wakeTime } from './wake-time.js';

export const wait: LocalFunction = {
  run(context) {
    if (hasBeenDeferred(context)) return undefined;
    const { params, item } = context;
    return `DEFERRED:${new Date(wakeTime(params, item.now, item.settings)).toISOString()}`;
  },
};

export const deferThread: LocalFunction = {
  run: (context) => (hasBeenDeferred(context) ? undefined : 'DEFERRED'),
};

export const loopCounter: LocalFunction = {
  synchronous: true,
  run({ params, state, place }) {
    const limit = numberParam(params, 'MAX_TIMES') ?? refuseParam(params, 'MAX_TIMES', 'a number');
    const arrivals = state.arrivals?.[qualifiedLabel(place)] ?? 1;
    return compareDecimals(String(arrivals), limit) <= 0 ? 'LOOP' : 'EXIT';
  },
};

function hasBeenDeferred({ state, place }: LocalContext): boolean {
  return (getVisit(state, place.id).runs ?? 0) > 0;
}
