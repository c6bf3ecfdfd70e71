import type { DirectoryApi } from '../directory/api.js';
import { notificationPreference } from '../directory/fields.js';
import type { EngineApi, ItemId } from '../engine/api.js';
import type { Library } from '../engine/library.js';
import type { RunningItem } from '../engine/stored-item.js';
import type { People } from '../simulator/people.js';
import type { Surroundings } from './api.js';
import { Lack } from './lack.js';

type Calls = Record<string, ((request: never) => unknown) | undefined>;

/** A function's `wf`: the calls that were handed in, those that need no database, and an error for any other. */
export function testLibrary(
  item: RunningItem,
  people: People,
  handedIn: Surroundings['wf'],
  watched: <T>(call: () => T) => T,
): Library {
  const given: Record<string, object | undefined> = handedIn ?? {};
  const builtIn: Record<string, object | undefined> = { directory: directoryOf(people), engine: engineOf(item) };
  const namespace = (name: string): object =>
    byName((call) => async (request: never) => {
      const found = (given[name] as Calls | undefined)?.[call] ?? (builtIn[name] as Calls | undefined)?.[call];
      return watched(() => (found ? found(request) : lacking(name, call)));
    });
  return byName(namespace) as Library;
}

/** An object that has every property, except what would make it pass for a promise. */
function byName(property: (name: string) => unknown): object {
  return new Proxy(
    {},
    { get: (_, name) => (typeof name === 'string' && name !== 'then' ? property(name) : undefined) },
  );
}

function lacking(namespace: string, call: string, which = ''): never {
  const fix = `Give the kit wf: { ${namespace}: { ${call}: async (request) => ... } }, or a stand-in for the function.`;
  throw new Lack(`wf.${namespace}.${call}${which} needs a server. ${fix}`);
}

/** Each call throws at once, and not through its promise, so that it can be watched. */
type AtOnce<Api> = {
  [Name in keyof Api]?: Api[Name] extends (request: infer Request) => Promise<infer Result>
    ? (request: Request) => Result
    : never;
};

function directoryOf(people: People): AtOnce<DirectoryApi> {
  return {
    getRoleInfo({ role: name }) {
      const role = people.find(name);
      if (!role) return null;
      return {
        name: role.name,
        displayName: role.displayName ?? role.name,
        isUser: !role.members,
        emailAddress: role.email ?? null,
        notificationPreference: notificationPreference(role.notificationPreference) ?? 'MAILHTML',
        manager: role.manager ? (people.find(role.manager)?.name ?? role.manager) : null,
        status: 'ACTIVE',
        description: null,
        language: null,
        territory: null,
        expirationDate: null,
      };
    },
    getRoleUsers: ({ role }) => people.members(role),
    getUserRoles: ({ user }) => people.rolesOf(user),
    isPerformer: ({ user, role }) =>
      !!people.find(role) && people.members(role).includes(people.find(user)?.name ?? ''),
  };
}

function engineOf(item: RunningItem): AtOnce<EngineApi> {
  function own(call: string, { itemType, itemKey, format }: ItemId & { format?: string }): RunningItem {
    if (itemType.toUpperCase() !== item.itemType || itemKey !== item.itemKey)
      lacking('engine', call, ' on another item');
    return format ? lacking('engine', call, ' with a format') : item;
  }
  return {
    getItemAttr(request) {
      const { attributes } = own('getItemAttr', request);
      return request.ignoreNotFound && !attributes.find(request.name) ? null : attributes.get(request.name);
    },
    getItemAttributes: (request) => own('getItemAttributes', request).attributes.all(),
    setItemAttr: (request) => own('setItemAttr', request).attributes.set(request.name, request.value),
    setItemAttrArray(request) {
      const { attributes } = own('setItemAttrArray', request);
      for (const [name, value] of Object.entries(request.attributes)) attributes.set(name, value);
    },
    getItemUserKey: (request) => own('getItemUserKey', request).userKey,
    setItemUserKey(request) {
      own('setItemUserKey', request).userKey = request.userKey;
    },
  };
}
