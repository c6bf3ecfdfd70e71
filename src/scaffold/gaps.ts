import { isNotPorted } from '../engine/functions/not-ported.js';
import type { FunctionRegistry } from '../engine/functions/registry.js';

/** `missing`: the module has no handler of that name. `notPorted`: it has only the scaffold's placeholder. */
export type Gap = 'missing' | 'notPorted';

/** Those of the functions that definitions name for which a module has no working TypeScript handler. */
export function gapsIn<Named extends { name: string }>(
  registry: FunctionRegistry,
  named: readonly Named[],
): (Named & { gap: Gap })[] {
  return named.flatMap((entry) => {
    const handlers = registry.find(entry.name);
    if (handlers && !isNotPorted(handlers)) return [];
    return { ...entry, gap: handlers ? 'notPorted' : 'missing' };
  });
}
