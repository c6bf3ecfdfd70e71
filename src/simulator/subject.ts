import type { Declarations } from '../definitions/catalog.js';
import { type ItemType, internalName, isReference, type Reference } from '../definitions/model.js';
import { BUILT_IN_TYPES } from '../definitions/names.js';
import { compilePlan, type Plan, processKey } from '../definitions/plan.js';
import { Scope } from '../definitions/scope.js';
import { nodesOf, processesOf } from '../definitions/walk.js';
import { InvalidInputError, NotFoundError } from '../errors.js';

/** A root process, ready to be simulated or explored any number of times. */
export interface Subject {
  plan: Plan;
  /** That of the process's item type. */
  scope: Scope;
}

/** `itemTypes` have passed their checks, and include the built-in ones. */
export async function prepare(itemTypes: readonly ItemType[], root: Reference): Promise<Subject> {
  const scope = scopeOf(itemTypes, root.itemType);
  const plan = await compilePlan(root, async (reference) => {
    const activity = scope.activity(reference);
    if (activity) return { id: 0, activity, nodeIds: [] };
    throw new NotFoundError('WFENG_ACTIVITY', `${processKey(root)} uses ${processKey(reference)}, which is not given.`);
  });
  return { plan, scope };
}

export function scopeOf(itemTypes: readonly ItemType[], itemType: string): Scope {
  const own = itemTypes.find(({ name }) => name === internalName(itemType));
  if (own) return new Scope(own, itemTypes);
  const choices = usersTypes(itemTypes).map(({ name }) => name);
  throw new NotFoundError('WFENG_ITEM_TYPE', `There is no item type "${itemType}".`, { choices });
}

export function usersTypes(itemTypes: readonly ItemType[]): ItemType[] {
  return itemTypes.filter(({ name }) => !BUILT_IN_TYPES.includes(name));
}

export function declaredAttributes(scope: Scope): Declarations['attributes'] {
  return new Map(scope.own.attributes.map((typed) => [typed.name, { ...typed, codes: scope.codes(typed.lookup) }]));
}

function runnable(itemTypes: readonly ItemType[]): Reference[] {
  return usersTypes(itemTypes).flatMap((itemType) =>
    [...processesOf(itemType)].flatMap(({ process }) =>
      process.runnable ? { itemType: itemType.name, name: process.name } : [],
    ),
  );
}

/** The runnable processes that no other process contains. */
export function outermostProcesses(itemTypes: readonly ItemType[]): Reference[] {
  const nodes = itemTypes.flatMap((itemType) => [...nodesOf(itemType)]);
  const contained = new Set(nodes.flatMap(({ node }) => (isReference(node.activity) ? processKey(node.activity) : [])));
  return runnable(itemTypes).filter((process) => !contained.has(processKey(process)));
}

/** The runnable process called `NAME` or `TYPE/NAME`. Without a name, the only one. */
export function chooseProcess(itemTypes: readonly ItemType[], typed: string | undefined): Reference {
  const all = runnable(itemTypes);
  const wanted = typed === undefined ? undefined : internalName(typed);
  const fitting = all.filter((process) => !wanted || process.name === wanted || processKey(process) === wanted);
  const [found] = fitting;
  if (found && fitting.length === 1) return found;

  const hasOneType = all.every(({ itemType }) => itemType === all[0]?.itemType);
  const choices = (found ? fitting : all).map((process) => (hasOneType ? process.name : processKey(process)));
  if (found) throw new InvalidInputError('WFENG_ITEM_ROOT', 'Say which process to run.', { choices });
  throw new NotFoundError('WFENG_PROCESS', `There is no runnable process${wanted ? ` "${typed}"` : ''}.`, { choices });
}
