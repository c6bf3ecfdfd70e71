import { type Database, one } from '../db/database.js';
import type { RoleInfo } from './api.js';

export async function getRoleInfo(db: Database, role: string): Promise<RoleInfo | null> {
  const [info] = await db.rows<RoleInfo>(
    `select name, display_name as "displayName", description, is_user as "isUser", email as "emailAddress",
       notification_preference as "notificationPreference", language, territory, manager, status,
       expire_at as "expirationDate"
     from routeslip.role
     where name_key = routeslip.name_key($1) and routeslip.is_current(start_at, expire_at)`,
    [role],
  );
  return info ?? null;
}

// In these two the name is a column of the result, so that it is checked even where no row would match.

export async function getRoleUsers(db: Database, role: string): Promise<string[]> {
  const { names } = await one<{ names: string[] }>(
    db,
    `select role, array(select user_name from routeslip.role_member where role_name = role order by 1) as names
     from routeslip.role_name($1) role`,
    [role],
  );
  return names;
}

export async function getUserRoles(db: Database, user: string): Promise<string[]> {
  const { names } = await one<{ names: string[] }>(
    db,
    `select member, array(select role_name from routeslip.role_member where user_name = member order by 1) as names
     from routeslip.user_name($1) member`,
    [user],
  );
  return names;
}

export async function isPerformer(db: Database, user: string, role: string): Promise<boolean> {
  const memberships = await db.rows(
    `select 1 from routeslip.role_member
     where user_name = (select name from routeslip.role where name_key = routeslip.name_key($1))
       and role_name = (select name from routeslip.role where name_key = routeslip.name_key($2))`,
    [user, role],
  );
  return memberships.length > 0;
}
