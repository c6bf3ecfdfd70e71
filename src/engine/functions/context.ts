import type { PlannedNode } from '../../definitions/plan.js';
import { parametersOf } from '../parameters.js';
import type { RunningItem } from '../stored-item.js';
import type { FunctionContext } from './types.js';

/** The part of a function's context that needs no database. */
export type ItemContext = Omit<FunctionContext, 'db' | 'wf' | 'signal'>;

export function itemContext(
  item: RunningItem,
  { planned, key, notification }: { planned?: PlannedNode; key: string; notification?: ItemContext['notification'] },
): ItemContext {
  const { itemType, itemKey, userKey, attributes } = item;
  return {
    itemType,
    itemKey,
    userKey,
    label: planned?.node.label ?? '',
    attributes: {
      get: (name) => attributes.get(name),
      set: (name, value) => attributes.set(name, value),
      has: (name) => attributes.find(name) !== undefined,
    },
    params: parametersOf(item, planned),
    idempotencyKey: `${item.stamp}-${key}`,
    notification,
  };
}
