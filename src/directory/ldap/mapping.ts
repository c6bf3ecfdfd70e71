import { createHash } from 'node:crypto';
import { messageOf } from '../../errors.js';
import type { LdapOutcome } from '../api.js';
import { type Columns, columnsOf } from '../columns.js';
import { roleName } from '../fields.js';
import { dnKey, type Entry, valuesOf } from './entry.js';
import type { AttributeMap } from './settings.js';

export type Problem = LdapOutcome['problems'][number];

/** An entry in the directory's terms: a row of the table `listed_entry`. */
export interface ListedEntry {
  id: string;
  dn: string;
  is_user: boolean;
  /** Null where the entry has none that can be used. A stored user then keeps theirs. */
  name: string | null;
  enabled: boolean;
  /** A column that is absent stays as it is. */
  fields: Columns;
  /** Only where `fields` has a manager, which this takes the place of. */
  manager_id?: string;
  /** Null makes the next synchronization read it again. */
  version: string | null;
}

export const USER_DETAILS = ['displayName', 'description', 'email', 'fax'] as const;
/** Users may also choose these for themselves, so an entry that lacks one clears nothing. */
export const USER_PREFERENCES = ['language', 'territory', 'notificationPreference'] as const;

const ACCOUNT_DISABLED = 0x2;

/** Tells the version of an entry. A change to the map makes every entry look changed. */
export function versionReader(map: AttributeMap): (entry: Entry) => string | null {
  const digest = createHash('sha256').update(JSON.stringify(map)).digest('hex').slice(0, 8);
  return (entry) => {
    const [stamp] = valuesOf(entry, map.version);
    return stamp ? `${digest} ${stamp}` : null;
  };
}

export class Mapper {
  readonly problems: Problem[] = [];
  private readonly versionOf: (entry: Entry) => string | null;

  /** `userIds` has the id of every user on the server, by `dnKey`. */
  constructor(
    private readonly map: AttributeMap,
    private readonly userIds: ReadonlyMap<string, string>,
  ) {
    this.versionOf = versionReader(map);
  }

  user(entry: Entry): ListedEntry {
    const earlierProblems = this.problems.length;
    const { map } = this;
    const details = [
      ...USER_DETAILS.filter((field) => map[field]),
      ...USER_PREFERENCES.filter((field) => valuesOf(entry, map[field]).length > 0),
    ].map((field) => this.column(entry, field === 'email' ? 'emailAddress' : field, map[field]));
    const listed = {
      ...this.identity(entry, map.name),
      is_user: true,
      enabled: !isDisabled(entry, map.disabled),
      fields: Object.assign(map.manager ? { manager: null } : {}, ...details),
      manager_id: this.managerId(entry),
    };
    return { ...listed, version: this.problems.length > earlierProblems ? null : this.versionOf(entry) };
  }

  group(entry: Entry): ListedEntry {
    const { map } = this;
    const fields = {
      ...(map.displayName && this.column(entry, 'displayName', map.displayName)),
      ...(map.description && this.column(entry, 'description', map.description)),
      ...(map.groupEmail && this.column(entry, 'emailAddress', map.groupEmail)),
    };
    return { ...this.identity(entry, map.groupName), is_user: false, enabled: true, fields, version: null };
  }

  private identity(entry: Entry, mapped: string): Pick<ListedEntry, 'id' | 'dn' | 'name'> {
    const { id, dn } = entry;
    const names = valuesOf(entry, mapped);
    // The order of several values is not fixed, and a name must not change from one reading to the next.
    const given = names.find((name) => dnKey(dn).startsWith(`${dnKey(`${mapped}=${name}`)},`)) ?? names[0];
    const name = this.checked(entry, () => roleName(given));
    if (name === null) this.problems.push({ dn, message: `It has no ${mapped} to be named by.` });
    return { id, dn, name: name ?? null };
  }

  private column(entry: Entry, field: keyof Parameters<typeof columnsOf>[0], mapped: string): Columns {
    const [value = ''] = valuesOf(entry, mapped);
    // preferredLanguage may be a list, such as "da, en-gb;q=0.8".
    const text = field === 'language' ? value.replace(/[,;].*/s, '') : value.replaceAll('\0', '');
    return this.checked(entry, () => columnsOf({ [field]: text })) ?? {};
  }

  private managerId(entry: Entry): string | undefined {
    const [dn] = valuesOf(entry, this.map.manager);
    if (!dn) return undefined;
    const id = this.userIds.get(dnKey(dn));
    if (!id) this.problems.push({ dn: entry.dn, message: `The manager ${dn} is not among the users.` });
    // The head of a company is often entered as their own manager.
    return id === entry.id ? undefined : id;
  }

  private checked<T>({ dn }: Entry, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      this.problems.push({ dn, message: messageOf(error) });
      return undefined;
    }
  }
}

function isDisabled(entry: Entry, mapped: string): boolean {
  const [value = ''] = valuesOf(entry, mapped);
  if (mapped.toLowerCase() === 'useraccountcontrol') return (Number(value) & ACCOUNT_DISABLED) !== 0;
  return /^(true|yes|1|disabled)$/i.test(value);
}
