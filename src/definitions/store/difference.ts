import { isDeepStrictEqual } from 'node:util';
import type { Change } from '../api.js';
import type { Activity, Attribute, ItemType, Lookup, Message } from '../model.js';
import { byName } from '../scope.js';
import { inEffect, type StoredType, type Version } from './stored.js';

/** What must be written to make the database hold an item type, and how to report it. */
export interface Difference {
  heading: Heading;
  /** In their order: those of the file, then those that it no longer has. */
  attributes: Attribute[];
  lookups: Lookup[];
  messages: Message[];
  versions: NewVersion[];
  changes: Change[];
}

type Heading = Omit<ItemType, 'attributes' | 'lookups' | 'messages' | 'activities'>;

export interface NewVersion {
  name: string;
  version: number;
  activity: Activity | null;
}

export function differenceOf(itemType: ItemType, stored: StoredType | undefined, effectiveAt: Date): Difference {
  // As PostgreSQL would give it back, with nothing undefined.
  const { attributes, lookups, messages, activities, ...heading }: ItemType = JSON.parse(JSON.stringify(itemType));
  const {
    attributes: oldAttributes = [],
    lookups: oldLookups = [],
    messages: oldMessages = [],
    ...oldHeading
  } = stored?.unversioned ?? {};
  const changes: Change[] = [];
  const report = (kind: Change['kind'], name: string, change: Change['change'], version?: number): void => {
    changes.push({ itemType: heading.name, kind, name, change, ...(version && { version }) });
  };

  function changed<Part extends { name: string }>(kind: Change['kind'], parts: Part[], oldParts: Part[]): Part[] {
    const old = byName(oldParts);
    const different = parts.filter((part) => !isDeepStrictEqual(part, old.get(part.name)));
    for (const { name } of different) report(kind, name, old.has(name) ? 'changed' : 'created');
    return different;
  }

  if (!isDeepStrictEqual(heading, oldHeading) || isReordered(attributes, oldAttributes)) {
    report('itemType', heading.name, stored ? 'changed' : 'created');
  }
  changed('attribute', attributes, oldAttributes);
  const [changedLookups, changedMessages] = [
    changed('lookup', lookups, oldLookups),
    changed('message', messages, oldMessages),
  ];

  const wanted = byName(activities);
  const versions: NewVersion[] = [];
  for (const name of new Set([...wanted.keys(), ...(stored?.versions.keys() ?? [])])) {
    const activity = wanted.get(name) ?? null;
    const history = stored?.versions.get(name) ?? [];
    if (holdsFrom(history, activity, effectiveAt)) continue;
    const version = (history.at(-1)?.version ?? 0) + 1;
    const previous = history.findLast((entry) => entry.activity)?.activity;
    const change = activity ? (previous ? 'changed' : 'created') : 'removed';
    report((activity ?? previous)?.kind === 'process' ? 'process' : 'activity', name, change, version);
    versions.push({ name, version, activity });
  }

  const declared = byName(attributes);
  return {
    heading,
    attributes: [...attributes, ...oldAttributes.filter(({ name }) => !declared.has(name))],
    lookups: changedLookups,
    messages: changedMessages,
    versions,
    changes,
  };
}

/** A load says what holds from its date on, so it also overrides a change that an earlier load set for later. */
function holdsFrom(history: readonly Version[], activity: Activity | null, from: Date): boolean {
  const later = history.map(({ effectiveAt }) => effectiveAt).filter((date) => date > from);
  return [from, ...later].every((moment) => isDeepStrictEqual(inEffect(history, moment), activity));
}

function isReordered(attributes: Attribute[], oldAttributes: Attribute[]): boolean {
  const sharedNames = (list: Attribute[], other: Attribute[]): string[] => {
    const others = byName(other);
    return list.map(({ name }) => name).filter((name) => others.has(name));
  };
  return !isDeepStrictEqual(sharedNames(attributes, oldAttributes), sharedNames(oldAttributes, attributes));
}
