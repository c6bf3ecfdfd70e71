-- What two spellings of one name have in common. The database's own locale may know only the letters A to Z, so a
-- collation that knows Unicode is used where the server has one.
do $$
begin
  execute format(
    'create function routeslip.name_key(name text) returns text language sql immutable parallel safe
     return upper(normalize(btrim(name)) collate %I) collate "C"',
    (select collname from pg_collation
     where collname in ('pg_c_utf8', 'und-x-icu', 'default')
     order by array_position(array['pg_c_utf8', 'und-x-icu', 'default'], collname::text) limit 1));
end $$;

-- Everything that can receive a notification. A user is a role whose only member is itself.
create table routeslip.role (
  name text primary key check (length(name) between 1 and 320),
  name_key text collate "C" not null unique generated always as (routeslip.name_key(name)) stored,
  display_name text not null,
  description text,
  is_user boolean not null,
  -- One address, or several with commas between them.
  email text,
  -- What the role chose for itself. Null follows the installation's default.
  own_preference text,
  own_language text,
  own_territory text,
  -- What applies, kept by a trigger.
  notification_preference text not null check (notification_preference in
    ('MAILTEXT', 'MAILHTML', 'MAILHTM2', 'MAILATTH', 'SUMMARY', 'SUMHTML', 'QUERY', 'DISABLED')),
  language text,
  territory text,
  fax text,
  manager text references routeslip.role on update cascade on delete set null,
  status text not null default 'ACTIVE' check (status in ('ACTIVE', 'INACTIVE', 'EXTLEAVE', 'TMPLEAVE')),
  start_at timestamptz,
  expire_at timestamptz,
  -- Where the row came from: CSV, LDAP, a caller's own code, or WF_LOCAL_USERS and WF_LOCAL_ROLES for ad hoc rows.
  orig_system text not null default 'WF_LOCAL_ROLES',
  orig_system_id text,
  -- The source's stamp on the entry when it was last read whole and without a problem.
  orig_version text,
  parent_orig_system text,
  parent_orig_system_id text,
  owner_tag text,
  constraint sysadmin_stays check (name <> 'SYSADMIN' or (status = 'ACTIVE' and expire_at is null and not is_user))
);

create index role_manager on routeslip.role (manager) where manager is not null;
create unique index role_source on routeslip.role (orig_system, orig_system_id, is_user) where orig_system_id is not null;

create table routeslip.password (
  user_name text primary key references routeslip.role on update cascade on delete cascade,
  hash text not null,
  set_at timestamptz not null default clock_timestamp()
);

-- Without a user, the installation's default. A user's MAILTYPE, LANGUAGE and TERRITORY are columns of the role.
create table routeslip.preference (
  user_name text references routeslip.role on update cascade on delete cascade,
  name text not null,
  value text not null
);

create unique index preference_own on routeslip.preference (user_name, name);
create unique index preference_default on routeslip.preference (name) where user_name is null;

create function routeslip.apply_defaults() returns trigger language plpgsql as $$
declare
  usual jsonb := (select jsonb_object_agg(name, value) from routeslip.preference where user_name is null);
begin
  new.notification_preference := coalesce(new.own_preference, usual ->> 'MAILTYPE', 'MAILHTML');
  new.language := coalesce(new.own_language, usual ->> 'LANGUAGE');
  new.territory := coalesce(new.own_territory, usual ->> 'TERRITORY');
  return new;
end $$;

create trigger apply_defaults before insert or update of own_preference, own_language, own_territory on routeslip.role
for each row execute function routeslip.apply_defaults();

create table routeslip.membership (
  role_name text not null references routeslip.role on update cascade on delete cascade,
  user_name text not null references routeslip.role on update cascade on delete cascade,
  start_at timestamptz,
  expire_at timestamptz,
  -- An import removes only the memberships that came from its own source.
  orig_system text not null default 'WF_LOCAL_ROLES',
  parent_orig_system text,
  parent_orig_system_id text,
  owner_tag text,
  primary key (role_name, user_name)
);

create index membership_user on routeslip.membership (user_name, role_name);

-- The members of the subordinate role are members of the superior one too.
create table routeslip.role_relationship (
  id bigint generated always as identity primary key,
  sub_name text not null references routeslip.role on update cascade on delete cascade,
  super_name text not null references routeslip.role on update cascade on delete cascade,
  enabled boolean not null,
  unique (sub_name, super_name)
);

create index role_relationship_super on routeslip.role_relationship (super_name);

-- Each role's superiors at any distance, so that no look-up has to walk the hierarchy. Kept by a trigger.
create table routeslip.role_superior (
  sub_name text not null references routeslip.role on update cascade on delete cascade,
  super_name text not null references routeslip.role on update cascade on delete cascade,
  primary key (sub_name, super_name)
);

create index role_superior_super on routeslip.role_superior (super_name, sub_name);

create sequence routeslip.ad_hoc_number;

-- LdapStatus in src/directory/types.ts.
create table routeslip.ldap_status (
  only_row boolean primary key default true check (only_row),
  succeeded_at timestamptz,
  outcome json,
  failed_at timestamptz,
  error text
);

insert into routeslip.ldap_status default values;

insert into routeslip.role (name, display_name, is_user, orig_system)
values ('SYSADMIN', 'System administrators', false, 'ROUTESLIP');

create function routeslip.is_current(start_at timestamptz, expire_at timestamptz) returns boolean
language sql stable parallel safe
return (start_at is null or start_at <= statement_timestamp())
  and (expire_at is null or expire_at > statement_timestamp());

create view routeslip.active_role as
  select * from routeslip.role where status = 'ACTIVE' and routeslip.is_current(start_at, expire_at);

-- The branches of these two have no join and no condition. Only then does PostgreSQL reach through a union to the indexes
-- when role_member is joined to something.
create view routeslip.held_role as
  select role_name, user_name, start_at, expire_at from routeslip.membership
  union all
  select name, name, null, null from routeslip.role;

create view routeslip.given_role as
  select sub_name as held_name, super_name as role_name from routeslip.role_superior
  union all
  select name, name from routeslip.role;

-- Of the active roles that a user holds directly, the one that counts as giving p_role: itself, or else the first.
create function routeslip.giving_role(p_user text, p_role text) returns text language plpgsql stable as $$
begin
  return (
    select m.role_name from routeslip.membership m
    join routeslip.given_role given on given.held_name = m.role_name and given.role_name = p_role
    join routeslip.active_role held on held.name = m.role_name
    where m.user_name = p_user and routeslip.is_current(m.start_at, m.expire_at)
    order by m.role_name <> p_role, m.role_name limit 1);
end $$;

-- Each active user in each active role, once: itself, the roles that it holds, and their superiors.
create view routeslip.role_member as
  select given.role_name, held.user_name
  from routeslip.held_role held
  join routeslip.given_role given on given.held_name = held.role_name
  join routeslip.active_role r on r.name = given.role_name
  join routeslip.active_role u on u.name = held.user_name and u.is_user
  where routeslip.is_current(held.start_at, held.expire_at)
    and (held.role_name = given.role_name or held.role_name = routeslip.giving_role(held.user_name, given.role_name));

-- The nearest active manager above a user, who need not be active. Null if there is none, or no such user.
create function routeslip.manager_of(p_name text) returns text language plpgsql stable as $$
declare
  passed text[] := array(select name from routeslip.role where name_key = routeslip.name_key(p_name));
  above text := passed[1];
begin
  loop
    above := (select manager from routeslip.role where name = above);
    if above is null or above = any (passed) then return null; end if;
    if exists (select from routeslip.active_role where name = above) then return above; end if;
    passed := passed || above;
  end loop;
end $$;

-- Says why a name cannot be used. A large directory is not listed.
create function routeslip.refuse_name(p_name text, p_users_only boolean) returns void language plpgsql stable as $$
declare
  kind text := case when p_users_only then 'user' else 'user or role' end;
  known routeslip.role := (select r from routeslip.role r where name_key = routeslip.name_key(p_name));
  choices text[] := array(
    select name from (select name from routeslip.active_role where is_user or not p_users_only limit 201) few
    order by routeslip.name_key(name));
begin
  perform routeslip.fail(
    'not found',
    case when p_users_only then 'WF_INVALID_USER' else 'WF_INVALID_ROLE' end,
    case
      when coalesce(btrim(p_name), '') = '' then format('No %s was named.', kind)
      when known.name is null then format('There is no %s named "%s".', kind, p_name)
      when p_users_only and not known.is_user then format('"%s" is a role, and a user is needed.', known.name)
      when known.status <> 'ACTIVE' then format('"%s" is not active: its status is %s.', known.name, known.status)
      when known.start_at > statement_timestamp() then format('"%s" is not active yet.', known.name)
      else format('"%s" has expired.', known.name)
    end,
    case when cardinality(choices) <= 200 then choices end);
end $$;

-- The stored spelling of an active user or role.
create function routeslip.role_name(p_name text) returns text language plpgsql stable as $$
declare
  stored text := (select name from routeslip.active_role where name_key = routeslip.name_key(p_name));
begin
  if stored is null then perform routeslip.refuse_name(p_name, false); end if;
  return stored;
end $$;

-- The stored spelling of an active user.
create function routeslip.user_name(p_name text) returns text language plpgsql stable as $$
declare
  stored text := (select name from routeslip.active_role where name_key = routeslip.name_key(p_name) and is_user);
begin
  if stored is null then perform routeslip.refuse_name(p_name, true); end if;
  return stored;
end $$;

-- The stored spelling of a user or role, active or not. p_is_user asks for one kind, and null for either.
create function routeslip.stored_name(p_name text, p_is_user boolean default null) returns text
language plpgsql stable as $$
declare
  known routeslip.role := (select r from routeslip.role r where name_key = routeslip.name_key(p_name));
begin
  if known.name is null or (p_is_user and not known.is_user) then
    perform routeslip.refuse_name(p_name, coalesce(p_is_user, false));
  elsif known.is_user and not p_is_user then
    perform routeslip.fail('invalid', 'WF_INVALID_ROLE', format('"%s" is a user, and a role is needed.', known.name));
  end if;
  return known.name;
end $$;
