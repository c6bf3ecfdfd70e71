import type { Database } from '../db/database.js';
import type { ImportOutcome, Progress } from './api.js';
import { countChanged, fill } from './bulk.js';
import type { Column, Problem } from './csv.js';
import { describeCycle, managerCycles } from './managers.js';

export interface StagedUser {
  line: number;
  name: string;
  display_name: string | null;
  email: string | null;
  roles: string[];
  notification_preference: string | null;
  manager: string | null;
}

type Report = (progress: Progress) => void;

/** Runs `work` in one transaction, with the users in the tables `listed_user` and `listed_membership`. */
export function withStaged<T>(
  db: Database,
  users: StagedUser[],
  report: Report,
  work: (tx: Database) => Promise<T>,
): Promise<T> {
  return db.transaction(async (tx) => {
    await tx.rows(`
      select pg_advisory_xact_lock(hashtext('routeslip.directory'));
      create temporary table listed_user (
        line integer, name text, display_name text, email text, roles text[], notification_preference text,
        manager text, name_key text collate "C", manager_key text collate "C")`);
    await fill(
      tx,
      `insert into listed_user
         select line, name, display_name, email, roles, notification_preference, manager,
           routeslip.name_key(name), routeslip.name_key(manager)
         from json_populate_recordset(null::listed_user, $1)`,
      users,
      (done) => report({ step: 'Sending users', done, total: users.length }),
    );
    await tx.rows(`
      create temporary table listed_membership as
        select line, name_key as user_key, role, routeslip.name_key(role) as role_key
        from listed_user, unnest(roles) role;
      analyze listed_user, listed_membership`);
    const result = await work(tx);
    await tx.rows('drop table listed_user, listed_membership');
    return result;
  });
}

/** What is wrong between one row and another, or between a row and the directory. */
export function findConflicts(tx: Database): Promise<Problem[]> {
  return tx.rows<Problem>(`
    select line, format('"%s" is listed already, on line %s.', name, first_line) as message
    from (select line, name, min(line) over (partition by name_key) as first_line from listed_user) repeated
    where line > first_line
    union all
    select line, format('"%s" is a role, and each row is a user. Give its members in the roles column.', r.name)
    from listed_user join routeslip.role r using (name_key)
    where not r.is_user
    union all
    select distinct m.line, format('"%s" is a user, and only a role can have members.', m.role)
    from listed_membership m
    left join routeslip.role r on r.name_key = m.role_key
    left join listed_user u on u.name_key = m.role_key
    where coalesce(r.is_user, u.name is not null)
    union all
    select line, format('"%s" looks like several roles. Put | between them.', role)
    from listed_membership m
    where role ~ '[,;]' and not exists (select from routeslip.role where name_key = m.role_key)
    union all
    select line, format('"%s" cannot be their own manager. Leave the cell empty.', name)
    from listed_user
    where manager_key = name_key
    union all
    select line, format('The manager "%s" is neither in this file nor in the directory.', manager)
    from listed_user u
    where manager is not null
      and not exists (select from listed_user where name_key = u.manager_key)
      and not exists (select from listed_membership where role_key = u.manager_key)
      and not exists (select from routeslip.role where name_key = u.manager_key)`);
}

/** After the merge. Each cycle is blamed on its first row in the file. */
export async function findCycles(tx: Database): Promise<Problem[]> {
  const cycles = (await managerCycles(tx)).map((names) => ({ names, message: describeCycle(names) }));
  return tx.rows<Problem>(
    `select min(line) as line, message
     from json_to_recordset($1) cycle (names text[], message text), unnest(names) member
     join listed_user on name_key = routeslip.name_key(member)
     group by message`,
    [JSON.stringify(cycles)],
  );
}

type Counts = Omit<ImportOutcome, 'users' | 'ignoredColumns'>;

/** What the file has no column for stays as it is. */
export async function merge(tx: Database, columns: Column[], report: Report): Promise<Counts> {
  function changed(step: string, sql: string, values?: unknown[]): Promise<number> {
    report({ step });
    return countChanged(tx, sql, values);
  }

  const rolesCreated = await changed('Adding roles', INSERT_ROLES);
  const usersCreated = await changed('Adding users', INSERT_USERS);
  // A plan made while the table was small would check each foreign key by reading all of it.
  if (rolesCreated + usersCreated > 1000) await tx.rows('analyze routeslip.role');
  const usersUpdated = await changed('Updating users', UPDATE_USERS, [columns]);
  const membershipsRemoved = columns.includes('roles') ? await changed('Removing memberships', DELETE_MEMBERSHIPS) : 0;
  const membershipsAdded = await changed('Adding memberships', INSERT_MEMBERSHIPS);
  if (membershipsAdded > 1000) await tx.rows('analyze routeslip.membership');
  return { usersCreated, usersUpdated, rolesCreated, membershipsAdded, membershipsRemoved };
}

const INSERT_ROLES = `
  insert into routeslip.role (name, display_name, is_user, orig_system)
  select distinct on (role_key) role, role, false, 'CSV'
  from listed_membership m
  where not exists (select from routeslip.role where name_key = m.role_key)
  order by role_key, line`;

const INSERT_USERS = `
  insert into routeslip.role (name, display_name, is_user, orig_system, email, own_preference, manager)
  select u.name, coalesce(u.display_name, u.name), true, 'CSV', u.email,
    u.notification_preference, coalesce(stored_manager.name, listed_manager.name)
  from listed_user u
  left join routeslip.role stored_manager on stored_manager.name_key = u.manager_key
  left join listed_user listed_manager on listed_manager.name_key = u.manager_key
  where not exists (select from routeslip.role where name_key = u.name_key)`;

const UPDATE_USERS = `
  update routeslip.role r
  set (display_name, email, own_preference, manager) =
    (new.display_name, new.email, new.own_preference, new.manager)
  from (
    select old.name,
      case when 'display_name' = any ($1) then coalesce(u.display_name, old.name) else old.display_name end,
      case when 'email' = any ($1) then u.email else old.email end,
      coalesce(u.notification_preference, old.own_preference),
      case when 'manager' = any ($1) then manager.name else old.manager end
    from listed_user u
    join routeslip.role old using (name_key)
    left join routeslip.role manager on manager.name_key = u.manager_key
  ) new (name, display_name, email, own_preference, manager)
  where r.name = new.name
    and (r.display_name, r.email, r.own_preference, r.manager) is distinct from
      (new.display_name, new.email, new.own_preference, new.manager)`;

const DELETE_MEMBERSHIPS = `
  delete from routeslip.membership m
  using listed_user, routeslip.role u, routeslip.role r
  where m.orig_system = 'CSV' and u.name_key = listed_user.name_key and m.user_name = u.name and m.role_name = r.name
    and not exists (select from listed_membership where user_key = u.name_key and role_key = r.name_key)`;

const INSERT_MEMBERSHIPS = `
  insert into routeslip.membership (role_name, user_name, orig_system)
  select r.name, u.name, 'CSV'
  from listed_membership
  join routeslip.role r on r.name_key = role_key
  join routeslip.role u on u.name_key = user_key
  on conflict do nothing`;
