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
  notification_preference text not null default 'MAILHTML' check (notification_preference in
    ('MAILTEXT', 'MAILHTML', 'MAILHTM2', 'MAILATTH', 'SUMMARY', 'SUMHTML', 'QUERY', 'DISABLED')),
  language text,
  territory text,
  fax text,
  manager text references routeslip.role on update cascade on delete set null,
  status text not null default 'ACTIVE' check (status in ('ACTIVE', 'INACTIVE', 'EXTLEAVE', 'TMPLEAVE')),
  start_at timestamptz,
  expire_at timestamptz,
  -- Where the row came from: CSV, or WF_LOCAL_USERS and WF_LOCAL_ROLES for ad hoc rows.
  orig_system text not null default 'WF_LOCAL_ROLES',
  orig_system_id text,
  parent_orig_system text,
  parent_orig_system_id text,
  owner_tag text,
  constraint sysadmin_stays check (name <> 'SYSADMIN' or (status = 'ACTIVE' and expire_at is null and not is_user))
);

create index role_manager on routeslip.role (manager) where manager is not null;

create table routeslip.membership (
  role_name text not null references routeslip.role on update cascade on delete cascade,
  user_name text not null references routeslip.role on update cascade on delete cascade,
  start_at timestamptz,
  expire_at timestamptz,
  -- An import removes only the memberships that came from its own source.
  orig_system text not null default 'WF_LOCAL_ROLES',
  primary key (role_name, user_name)
);

create index membership_user on routeslip.membership (user_name, role_name);

create sequence routeslip.ad_hoc_number;

insert into routeslip.role (name, display_name, is_user, orig_system)
values ('SYSADMIN', 'System administrators', false, 'ROUTESLIP');

create function routeslip.is_current(start_at timestamptz, expire_at timestamptz) returns boolean
language sql stable parallel safe
return (start_at is null or start_at <= statement_timestamp())
  and (expire_at is null or expire_at > statement_timestamp());

create view routeslip.active_role as
  select * from routeslip.role where status = 'ACTIVE' and routeslip.is_current(start_at, expire_at);

create view routeslip.role_member as
  select name as role_name, name as user_name from routeslip.active_role where is_user
  union all
  select m.role_name, m.user_name
  from routeslip.membership m
  join routeslip.active_role r on r.name = m.role_name
  join routeslip.active_role u on u.name = m.user_name
  where routeslip.is_current(m.start_at, m.expire_at);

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
