create schema routeslip;
create schema wf;

comment on schema routeslip is 'Routeslip''s own tables. They are private: read the views in schema wf.';

create table routeslip.migration (
  version integer primary key,
  name text not null,
  applied_at timestamptz not null default now()
);

-- Raises an error that the library turns into a NotFoundError, an InvalidInputError or a RefusedError.
create function routeslip.fail(kind text, code text, message text, choices text[] default null) returns void
language plpgsql as $$
begin
  raise exception using
    errcode = case kind when 'not found' then 'RS404' when 'invalid' then 'RS400' when 'refused' then 'RS409' end,
    constraint = code,
    message = message,
    detail = coalesce(to_json(choices)::text, '');
end $$;
