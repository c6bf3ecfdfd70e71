import { type Database, one } from '../db/database.js';
import { InvalidInputError, RefusedError } from '../errors.js';
import type { AdHocRole, AdHocUser, UserList } from './api.js';
import { emailAddresses, notificationPreference, oneLine, roleName, roleStatus } from './fields.js';

interface Names {
  name: string;
  displayName: string;
}

export function createAdHocUser(db: Database, user: AdHocUser): Promise<Names> {
  return insertRole(db, user, true);
}

export function createAdHocRole(db: Database, role: AdHocRole): Promise<{ roleName: string; roleDisplayName: string }> {
  const { roleName: name, roleDisplayName: displayName, roleDescription: description, roleUsers, ...details } = role;
  return db.transaction(async (tx) => {
    const created = await insertRole(tx, { ...details, name, displayName, description }, false);
    if (roleUsers) await insertMembers(tx, created.name, roleUsers);
    return { roleName: created.name, roleDisplayName: created.displayName };
  });
}

export async function addUsersToAdHocRole(db: Database, role: string, users: UserList): Promise<void> {
  const { name, isUser } = await one<{ name: string; isUser: boolean }>(
    db,
    `select stored as name, (select is_user from routeslip.role where name = stored) as "isUser"
     from routeslip.role_name($1) stored`,
    [role],
  );
  if (isUser) throw new InvalidInputError('WF_INVALID_ROLE', `"${name}" is a user, and only a role can have members.`);
  await insertMembers(db, name, users);
}

async function insertRole(db: Database, role: AdHocUser, isUser: boolean): Promise<Names> {
  const [created] = await db.rows<Names>(
    `insert into routeslip.role (name, display_name, is_user, orig_system, description, email,
       own_preference, own_language, own_territory, fax, status, expire_at, manager)
     select name, coalesce($2, name), $3, $4, $5, $6, $7, $8, $9, $10, $11, $12,
       (select routeslip.role_name(manager) from (values ($13::text)) given (manager) where manager is not null)
     from (select coalesce($1, '~WF_ADHOC-' || nextval('routeslip.ad_hoc_number')) as name) named
     on conflict do nothing
     returning name, display_name as "displayName"`,
    [
      roleName(role.name),
      oneLine(role.displayName, 'display name'),
      isUser,
      isUser ? 'WF_LOCAL_USERS' : 'WF_LOCAL_ROLES',
      role.description,
      emailAddresses(role.emailAddress),
      notificationPreference(role.notificationPreference),
      oneLine(role.language, 'language'),
      oneLine(role.territory, 'territory'),
      oneLine(role.fax, 'fax number'),
      roleStatus(role.status) ?? 'ACTIVE',
      expirationDate(role.expirationDate),
      roleName(role.manager, 'manager'),
    ],
  );
  if (created) return created;
  throw new RefusedError(isUser ? 'WF_DUP_USER' : 'WF_DUP_ROLE', `A user or role named "${role.name}" exists already.`);
}

async function insertMembers(db: Database, role: string, users: UserList): Promise<void> {
  const names = typeof users === 'string' ? users.split(/[\s,]+/).filter(Boolean) : users;
  if (!Array.isArray(names)) throw new InvalidInputError('WFENG_INVALID_ARGUMENT', 'roleUsers takes a list of names.');
  await db.rows(
    `insert into routeslip.membership (role_name, user_name)
     select $1, routeslip.user_name(name) from unnest($2::text[]) name
     on conflict do nothing`,
    [role, names],
  );
}

function expirationDate(date: Date | undefined): Date | null {
  if (date === undefined || date === null) return null;
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date;
  throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `expirationDate takes a Date, not "${date}".`);
}
