-- One row for each load that changed something. Loads take turns, so ids are in commit order.
create table routeslip.revision (
  id bigint generated always as identity primary key,
  loaded_at timestamptz not null default clock_timestamp(),
  effective_at timestamptz not null
);

-- Each `definition` column holds the object of src/definitions/model.ts.

-- Item types, attributes, lookups and messages are not versioned: a change reaches running items at once.
create table routeslip.item_type (
  name text primary key,
  -- Without its attributes, lookups, messages, activities and origin.
  definition jsonb not null,
  -- The rest is for the loader and for downloads: see src/definitions/store/origins.ts.
  origin jsonb,
  layout jsonb,
  wft_file jsonb
);

create table routeslip.attribute (
  item_type text not null references routeslip.item_type,
  name text not null,
  position integer not null,
  definition jsonb not null,
  primary key (item_type, name)
);

create table routeslip.lookup (
  name text primary key,
  item_type text not null references routeslip.item_type,
  definition jsonb not null
);

create table routeslip.message (
  item_type text not null references routeslip.item_type,
  name text not null,
  definition jsonb not null,
  primary key (item_type, name)
);

-- The texts of one part in another language: Texts in src/definitions/texts.ts.
create table routeslip.translation (
  language text not null,
  list text not null check (list in ('itemType', 'attributes', 'lookups', 'messages', 'activities')),
  -- The item type. Empty for a lookup, whose name is global.
  owner text not null,
  name text not null,
  texts jsonb not null,
  primary key (language, list, owner, name)
);

-- A message's or a lookup's definition, and the children under p_children, with whatever texts the language has.
create function routeslip.translated(p_definition jsonb, p_list text, p_owner text, p_children text, p_language text)
returns jsonb language sql stable
return coalesce(
  (select jsonb_strip_nulls(p_definition || (texts -> 'own') || jsonb_build_object(p_children, array(
     select child || coalesce(texts -> 'children' -> coalesce(child ->> 'name', child ->> 'code'), '{}')
     from jsonb_array_elements(p_definition -> p_children) with ordinality as each(child, position) order by position)))
   from routeslip.translation
   where (language, list, owner, name) = (upper(p_language), p_list, p_owner, p_definition ->> 'name')),
  p_definition);

-- { definition, lookups }: a message and the lookups of its attributes, in a language. Null for no such message.
create function routeslip.message_in(p_item_type text, p_name text, p_language text) returns jsonb language sql stable
return (
  select jsonb_build_object(
    'definition', routeslip.translated(m.definition, 'messages', m.item_type, 'attributes', p_language),
    'lookups', array(
      select routeslip.translated(l.definition, 'lookups', '', 'codes', p_language) from routeslip.lookup l
      where l.name in (select jsonb_array_elements(m.definition -> 'attributes') ->> 'lookup') order by l.name))
  from routeslip.message m where (m.item_type, m.name) = (p_item_type, p_name));

-- Oracle's activity id names a node, or the root process, which has none. So both draw on one sequence.
create sequence routeslip.activity_id;

-- A row never changes. A change, or a removal, adds the next version.
create table routeslip.activity (
  id bigint primary key default nextval('routeslip.activity_id'),
  item_type text not null references routeslip.item_type,
  name text not null,
  version integer not null,
  revision bigint not null references routeslip.revision,
  effective_at timestamptz not null,
  -- Without its nodes. Null from the version on in which the activity was removed.
  definition jsonb,
  unique (item_type, name, version)
);

create table routeslip.node (
  id bigint primary key default nextval('routeslip.activity_id'),
  process_id bigint not null references routeslip.activity on delete cascade,
  position integer not null,
  label text not null,
  definition jsonb not null,
  unique (process_id, label)
);

-- An edition fixes the version of every activity. An item keeps the one it was created in. The revision shuts out a
-- load that commits later with an earlier date; the date is that of the last load in effect, so that items share it.
create view routeslip.current_edition as
  select max(id) as revision, max(effective_at) filter (where effective_at <= clock_timestamp()) as as_of
  from routeslip.revision;

create function routeslip.activities_in(p_item_type text, p_revision bigint, p_as_of timestamptz)
returns setof routeslip.activity language sql stable as $$
  select * from (
    select distinct on (name) * from routeslip.activity
    where item_type = p_item_type and revision <= p_revision and effective_at <= p_as_of
    order by name, version desc
  ) latest
  where definition is not null
$$;

create function routeslip.activity_in(p_item_type text, p_name text, p_revision bigint, p_as_of timestamptz)
returns routeslip.activity language plpgsql stable as $$
declare
  latest routeslip.activity;
begin
  select * into latest from routeslip.activity
  where item_type = p_item_type and name = p_name and revision <= p_revision and effective_at <= p_as_of
  order by version desc limit 1;
  return latest;
end $$;
