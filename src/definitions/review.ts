import type { Problem } from './api.js';
import { checkItemType } from './checks/index.js';
import { error } from './finding.js';
import { link } from './link.js';
import type { ItemType } from './model.js';
import { ERROR_TYPE, STANDARD_TYPE } from './names.js';
import type { Draft, Reading } from './reading.js';
import { byName, Scope } from './scope.js';

export const BUILT_IN_TYPES: readonly string[] = [STANDARD_TYPE, ERROR_TYPE];

/** The drafts of some readings, less any that takes a reserved name or that of an earlier one. */
export function gather(readings: readonly Reading[], reserved = BUILT_IN_TYPES): Reading {
  const drafts = new Map<string, Draft>();
  const refusals = readings
    .flatMap((reading) => reading.drafts)
    .flatMap((draft) => {
      const { name } = draft.itemType;
      const refuse = (message: string, fix: string): Problem | [] => draft.locate(error(['name'], message, fix)) ?? [];
      if (reserved.includes(name)) {
        return refuse(`Item type ${name} is built in, and cannot be replaced.`, 'Give yours another name.');
      }
      const earlier = drafts.get(name);
      if (earlier)
        return refuse(`Item type ${name} is also defined in ${earlier.file}.`, 'Keep each item type in one file.');
      drafts.set(name, draft);
      return [];
    });
  return { drafts: [...drafts.values()], problems: [...readings.flatMap(({ problems }) => problems), ...refusals] };
}

/** Links and checks drafts against each other and the item types that exist already. */
export function review(drafts: readonly Draft[], existing: readonly ItemType[]): Problem[] {
  const around = afterLoading(drafts, existing);
  const scoped = drafts.map((draft) => ({ draft, scope: new Scope(draft.itemType, around) }));
  for (const { scope } of scoped) link(scope);
  return scoped.flatMap(({ draft, scope }) => checkItemType(scope).flatMap((finding) => draft.locate(finding) ?? []));
}

/** The item types as a load would leave them. A message or a lookup that a draft drops stays, unless another takes it. */
export function afterLoading(drafts: readonly Draft[], existing: readonly ItemType[]): ItemType[] {
  const itemTypes = byName(existing);
  const lookups = byName(drafts.flatMap(({ itemType }) => itemType.lookups));
  for (const { itemType } of drafts) {
    const before = itemTypes.get(itemType.name);
    itemTypes.set(itemType.name, {
      ...itemType,
      lookups: [...(before?.lookups ?? []).filter(({ name }) => !lookups.has(name)), ...itemType.lookups],
      messages: [...byName([...(before?.messages ?? []), ...itemType.messages]).values()],
    });
  }
  return [...itemTypes.values()];
}

/** By file, line and column, each problem once. */
export function inOrder(problems: readonly Problem[]): Problem[] {
  const keyOf = ({ file, line, column, message }: Problem): string => JSON.stringify([file, line, column, message]);
  return [...new Map(problems.map((problem) => [keyOf(problem), problem])).values()].sort(
    (one, other) =>
      one.file.localeCompare(other.file) ||
      (one.line ?? 0) - (other.line ?? 0) ||
      (one.column ?? 0) - (other.column ?? 0),
  );
}
