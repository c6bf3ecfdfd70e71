import { type ItemType, isReference, type Typed } from './model.js';
import { byName, Scope } from './scope.js';
import { activitiesOf, nodesOf } from './walk.js';

/** Those of `others` that `itemTypes` use, cut down to what is used. Error processes do not count, as in Oracle. */
export function usedParts(itemTypes: readonly ItemType[], others: readonly ItemType[]): ItemType[] {
  const used = new Set<object>();
  const cutDown = (): ItemType[] =>
    others.flatMap((other) => {
      const kept = <Part extends object>(parts: Part[]): Part[] => parts.filter((part) => used.has(part));
      const parts = {
        lookups: kept(other.lookups),
        messages: kept(other.messages),
        activities: kept(other.activities),
      };
      return Object.values(parts).some(({ length }) => length > 0) ? { ...other, ...parts } : [];
    });
  const [any] = others;
  if (!any) return [];
  const scope = new Scope(any, others);
  const lookups = byName(others.flatMap((other) => other.lookups));
  for (let users = itemTypes, before = -1; used.size > before; users = cutDown()) {
    before = used.size;
    for (const user of users) {
      const activities = [...activitiesOf(user)].map(({ activity }) => activity);
      const typed: Typed[] = [
        ...user.attributes,
        ...user.messages.flatMap((m) => m.attributes),
        ...activities.flatMap((a) => a.parameters),
      ];
      const parts = [
        ...[...typed.map(({ lookup }) => lookup), ...activities.map(({ result }) => result)].map((name) =>
          lookups.get(name ?? ''),
        ),
        ...activities.map((activity) =>
          activity.kind === 'notification' ? scope.message(activity.message) : undefined,
        ),
        ...[...nodesOf(user)].map(({ node }) =>
          isReference(node.activity) ? scope.activity(node.activity) : undefined,
        ),
      ];
      for (const part of parts) if (part) used.add(part);
    }
  }
  return cutDown();
}
