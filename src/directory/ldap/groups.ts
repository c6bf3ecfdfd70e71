import { SetupError } from '../../errors.js';
import { attributesIn, dnKey, type Entry, valuesOf } from './entry.js';
import type { Server } from './server.js';
import type { Subtree } from './settings.js';

/** A row of the table `listed_member`. A `posixGroup` gives its members by name, and other groups by DN. */
export interface ListedMember {
  group_id: string;
  user_id?: string;
  user_name?: string;
}

/** Active Directory gives a long attribute a part at a time, under names such as `member;range=0-1499`. */
export async function completeRanges(server: Server, groups: Subtree, group: Entry, mapped: string): Promise<void> {
  for (const attribute of attributesIn(mapped.toLowerCase())) {
    const parts: string[][] = [];
    for (let part = rangeIn(group, attribute); part; ) {
      parts.push(part.values);
      if (part.last === '*') break;
      const from = Number(part.last) + 1;
      const [next] = await server({ ...groups, ids: [group.id], attributes: [`${attribute};range=${from}-*`] });
      part = next && rangeIn(next, attribute);
      if (!part || Number(part.last) < from) {
        throw new SetupError('WF_LDAP_ANSWER', `The members of ${group.dn} broke off after ${from}.`);
      }
    }
    if (parts.length > 0) group.values.set(attribute, parts.flat());
  }
}

function rangeIn({ values: all }: Entry, attribute: string): { values: string[]; last: string } | undefined {
  for (const [name, values] of all) {
    const [, ranged, last] = /^(.+);range=\d+-(\d+|\*)$/.exec(name) ?? [];
    if (ranged === attribute && last && values.length > 0) return { values, last };
  }
  return undefined;
}

/** The users in each group, and in the groups within it. Other members, such as computers, are left out. */
export function membersOf(groups: Entry[], mapped: string, userIds: ReadonlyMap<string, string>): ListedMember[] {
  const contents = new Map(groups.map((group) => [dnKey(group.dn), valuesOf(group, mapped).map(keyOf)]));
  return groups.flatMap(({ id: group_id, dn }) => {
    const reached = new Set([dnKey(dn)]);
    for (const key of reached) for (const member of contents.get(key) ?? []) reached.add(member);
    return [...reached].flatMap((key): ListedMember[] => {
      const user_id = userIds.get(key);
      if (user_id) return [{ group_id, user_id }];
      return isDn(key) ? [] : [{ group_id, user_name: key }];
    });
  });
}

function keyOf(member: string): string {
  return isDn(member) ? dnKey(member) : member;
}

function isDn(member: string): boolean {
  return member.includes('=');
}
