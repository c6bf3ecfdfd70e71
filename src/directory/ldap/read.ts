import { SetupError } from '../../errors.js';
import type { Progress } from '../api.js';
import { attributesIn, dnKey, type Entry } from './entry.js';
import { completeRanges, type ListedMember, membersOf } from './groups.js';
import { type ListedEntry, Mapper, type Problem, USER_DETAILS, USER_PREFERENCES, versionReader } from './mapping.js';
import type { Search, Server } from './server.js';
import type { LdapSettings } from './settings.js';

/** What earlier synchronizations stored, and has not gone since: each version by its id. */
export interface Known {
  users: ReadonlyMap<string, string | null>;
  groups: ReadonlyMap<string, string | null>;
}

export interface Answer {
  /** How many the server has. */
  users: number;
  /** The users that were read whole, and the groups. */
  entries: ListedEntry[];
  /** Absent where groups are not wanted. */
  members?: ListedMember[];
  /** The ids that the server has no longer. */
  gone: string[];
  problems: Problem[];
}

interface Reading {
  server: Server;
  settings: LdapSettings;
  known: Known;
  full: boolean;
  report(progress: Progress): void;
}

const IDS_PER_SEARCH = 100;
/** Beyond this many, one search for everything costs less. */
const MOST_READ_BY_ID = 2000;

export async function readAnswer(reading: Reading): Promise<Answer> {
  const { settings, known } = reading;
  const { listed, whole } = await readUsers(reading);
  const groups = await readGroups(reading);
  const userIds = new Map(listed.map(({ dn, id }) => [dnKey(dn), id]));
  const mapper = new Mapper(settings.attributes, userIds);
  return {
    users: listed.length,
    entries: [...whole.map((entry) => mapper.user(entry)), ...(groups ?? []).map((entry) => mapper.group(entry))],
    members: groups && membersOf(groups, settings.attributes.member, userIds),
    gone: [...absentFrom(listed, known.users), ...(groups ? absentFrom(groups, known.groups) : [])],
    problems: mapper.problems,
  };
}

/** Stamps are compared one by one, so no clock matters, and a change that reaches a replica late is still seen. */
async function readUsers({
  server,
  settings,
  known,
  full,
  report,
}: Reading): Promise<Record<'listed' | 'whole', Entry[]>> {
  const { attributes: map, users } = settings;
  const fields = [...USER_DETAILS, ...USER_PREFERENCES, 'name', 'version', 'manager', 'disabled'] as const;
  const attributes = attributesIn(...fields.map((field) => map[field]));
  async function list(step: string, wanted: string[]): Promise<Entry[]> {
    const search = { ...users, attributes: wanted };
    const entries = await server({ ...search, onPage: (done) => report({ step, done }) });
    if (entries.length === 0) {
      throw new SetupError(
        'WF_LDAP_ANSWER',
        `${settings.url} shows no user under ${users.base} that matches ${users.filter}.`,
      );
    }
    return withOverlooked(server, search, entries, known.users);
  }

  if (!full && known.users.size > 0) {
    const listed = await list('Listing users', attributesIn(map.version));
    const versionOf = versionReader(map);
    const changed = listed.filter((entry) => (versionOf(entry) ?? '') !== known.users.get(entry.id));
    const ids = changed.map(({ id }) => id);
    if (ids.length <= MOST_READ_BY_ID) return { listed, whole: await byIds(server, { ...users, attributes }, ids) };
  }
  const whole = await list('Reading users', attributes);
  return { listed: whole, whole };
}

async function readGroups({ server, settings, known, report }: Reading): Promise<Entry[] | undefined> {
  const { attributes: map, groups } = settings;
  if (!groups) return undefined;
  const attributes = attributesIn(map.groupName, map.displayName, map.description, map.groupEmail, map.member);
  const listed = await server({ ...groups, attributes, onPage: (done) => report({ step: 'Reading groups', done }) });
  const entries = await withOverlooked(server, { ...groups, attributes }, listed, known.groups);
  for (const entry of entries) await completeRanges(server, groups, entry, map.member);
  return entries;
}

/**
 * Paging can skip or repeat an entry that moves meanwhile, and ldapts takes an empty page for the last. So nobody counts
 * as gone until the server has been asked for them by id.
 */
async function withOverlooked(
  server: Server,
  search: Search,
  listed: Entry[],
  known: Known['users'],
): Promise<Entry[]> {
  const byId = new Map<string, Entry>();
  for (const entry of [...listed, ...(await byIds(server, search, absentFrom(listed, known)))])
    byId.set(entry.id, entry);
  return [...byId.values()];
}

async function byIds(server: Server, search: Search, ids: string[]): Promise<Entry[]> {
  const found = new Map<string, Entry>();
  for (let start = 0; start < ids.length; start += IDS_PER_SEARCH) {
    for (const entry of await server({ ...search, ids: ids.slice(start, start + IDS_PER_SEARCH) }))
      found.set(entry.id, entry);
  }
  return [...found.values()];
}

function absentFrom(entries: Entry[], known: Known['users']): string[] {
  const present = new Set(entries.map(({ id }) => id));
  return [...known.keys()].filter((id) => !present.has(id));
}
