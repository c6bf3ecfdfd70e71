import type { Database } from '../../db/database.js';
import { countChanged } from '../bulk.js';
import { renameAll } from '../rename.js';
import type { Problem } from './mapping.js';

/** Gives each listed user, or each listed group, a row under its name, where that name is free. */
export async function placeEntries(
  tx: Database,
  isUser: boolean,
  takeOver: boolean,
): Promise<{ created: number; renamed: number; problems: Problem[] }> {
  if (takeOver) await takeOverNamesakes(tx, isUser);
  const renames = await tx.rows<{ own: string; name: string }>(
    `select own, name from (${CLAIMS}) claim where own is not null and is_free`,
    [isUser],
  );
  await renameAll(tx, new Map(renames.map(({ own, name }) => [own, name])));
  const created = await countChanged(tx, INSERT_NEW, [isUser]);
  // A plan made while the table was small would check each foreign key by reading all of it.
  if (created > 1000) await tx.rows('analyze routeslip.role');
  await tx.rows(LINK_NEW, [isUser]);
  return { created, renamed: renames.length, problems: await tx.rows<Problem>(REFUSED_CLAIMS, [isUser]) };
}

/** The entries that want a name which they do not have yet. `own` is the one that they have. */
const CLAIMS = `
  select e.*, own.name as own, holder.name as holder, holder.orig_system as holder_system,
    count(*) over (partition by e.name_key) = 1 as is_alone,
    count(*) over (partition by e.name_key) = 1 and (holder.name is null or holder.name = coalesce(own.name, '')) as is_free
  from listed_entry e
  left join routeslip.role own on (own.orig_system, own.orig_system_id, own.is_user) = ('LDAP', e.id, e.is_user)
  left join routeslip.role holder on holder.name_key = e.name_key
  where e.is_user = $1 and e.name <> coalesce(own.name, '')`;

const INSERT_NEW = `
  insert into routeslip.role (name, display_name, is_user, description, email, fax, own_language, own_territory,
    own_preference, status, orig_system, orig_system_id, orig_version)
  select claim.name, coalesce(given.display_name, claim.name), claim.is_user, given.description, given.email, given.fax,
    given.own_language, given.own_territory, given.own_preference, case when enabled then 'ACTIVE' else 'INACTIVE' end,
    'LDAP', id, version
  from (${CLAIMS}) claim, jsonb_populate_record(null::routeslip.role, fields) given
  where own is null and is_free`;

/** Here, so that a new user does not count as changed too. */
const LINK_NEW = `
  update routeslip.role r set manager = manager.name
  from listed_entry e
  join routeslip.role manager on (manager.orig_system, manager.orig_system_id, manager.is_user) = ('LDAP', e.manager_id, true)
  where e.is_user = $1 and (r.orig_system, r.orig_system_id, r.is_user) = ('LDAP', e.id, e.is_user) and r.manager is null
    and not exists (select from before_ldap where id = e.id)`;

const REFUSED_CLAIMS = `
  select dn, case
      when holder is null then format('Another entry wants the name "%s" too.', name)
      else format('The name "%s" belongs to another user or role, from %s. Rename that one, or take it over.', holder, holder_system)
    end as message
  from (${CLAIMS}) claim order by dn`;

/** The stored user keeps their work and their roles. What the server still has under another id is never taken. */
async function takeOverNamesakes(tx: Database, isUser: boolean): Promise<void> {
  await tx.rows(
    `with taken as (
       update routeslip.role r set orig_system = 'LDAP', orig_system_id = claim.id
       from (${CLAIMS}) claim
       where r.name = claim.holder and claim.own is null and claim.is_alone and r.is_user = claim.is_user
         and r.name <> 'SYSADMIN' and (r.orig_system <> 'LDAP' or r.expire_at is not null)
       returning r.name)
     update routeslip.membership set orig_system = 'LDAP' from taken where role_name = name and orig_system = 'CSV'`,
    [isUser],
  );
}
