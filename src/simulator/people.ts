import { NotFoundError, SetupError } from '../errors.js';

export interface User {
  name: string;
  displayName?: string | null;
  email?: string | null;
  roles?: readonly string[];
  manager?: string | null;
  notificationPreference?: string | null;
}

export interface Role extends User {
  /** Absent for a user. */
  members?: string[];
}

/** A directory in memory. Without users it takes every name on trust, and knows nobody's roles. */
export class People {
  readonly #roles?: Map<string, Role>;

  constructor(users?: readonly User[]) {
    if (!users) return;
    const administrators = { name: 'SYSADMIN', displayName: 'System administrators', members: [] };
    this.#roles = new Map<string, Role>([administrators, ...users].map((role) => [keyOf(role.name), role]));
    for (const user of users) {
      for (const name of user.roles ?? []) {
        const role = this.find(name) ?? { name, members: [] };
        role.members?.push(user.name);
        this.#roles.set(keyOf(name), role);
      }
    }
  }

  get isKnown(): boolean {
    return this.#roles !== undefined;
  }

  find(name: string): Role | undefined {
    return this.#known(`look up ${name}`).get(keyOf(name));
  }

  /** The directory's own spelling. */
  roleName(name: string): string {
    const role = this.#roles ? this.find(name) : { name: name.trim() };
    if (role) return role.name;
    const choices = [...(this.#roles?.values() ?? [])].map((known) => known.name).sort();
    throw new NotFoundError('WF_INVALID_ROLE', `There is no user or role named "${name}".`, { choices });
  }

  members(role: string): string[] {
    this.#known(`list the members of ${role}`);
    const name = this.roleName(role);
    return [...new Set(this.find(name)?.members ?? [name])].sort();
  }

  rolesOf(user: string): string[] {
    const roles = [...this.#known(`list the roles of ${user}`).values()];
    const name = this.roleName(user);
    return roles.flatMap((role) => ((role.members ?? [role.name]).includes(name) ? role.name : [])).sort();
  }

  /** Without a directory, a made-up name. */
  managerOf(name: string): string | undefined {
    if (!this.#roles || name.startsWith('<')) return `<manager of ${name}>`;
    const manager = this.find(name)?.manager;
    return manager ? (this.find(manager)?.name ?? manager) : undefined;
  }

  mayAnswerFor(responder: string, recipient: string): boolean {
    if (keyOf(responder) === keyOf(recipient)) return true;
    this.#known(`tell whether ${responder} is a member of ${recipient}`);
    return this.members(recipient).includes(responder);
  }

  displayNames(names: readonly string[]): Map<string, string> {
    return new Map(names.map((name) => [name, this.#roles?.get(keyOf(name))?.displayName ?? name]));
  }

  #known(inOrderTo: string): Map<string, Role> {
    if (this.#roles) return this.#roles;
    const fix = 'Give `users`: the path of a users CSV file, or in a test a list of users.';
    throw new SetupError('WF_NOT_PROVIDED', `A directory is needed to ${inOrderTo}. ${fix}`);
  }
}

/** What is missing from a simulation is no failure of its process. */
export function isNotProvided(error: unknown): error is SetupError {
  return error instanceof SetupError && error.code === 'WF_NOT_PROVIDED';
}

function keyOf(name: string): string {
  return name.trim().normalize().toUpperCase();
}
