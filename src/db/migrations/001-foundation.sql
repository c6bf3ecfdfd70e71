create schema routeslip;
create schema wf;

comment on schema routeslip is 'Routeslip''s own tables. They are private: read the views in schema wf.';

create table routeslip.migration (
  version integer primary key,
  name text not null,
  applied_at timestamptz not null default now()
);

-- Raises an error that the library turns into a NotFoundError, an InvalidInputError or a RefusedError, or else, for
-- wf_core.raise, into a FunctionError.
create function routeslip.fail(kind text, code text, message text, choices text[] default null) returns void
language plpgsql as $$
begin
  -- Inside an SQL entry point, which its search path gives away, the error becomes wf_core's current one.
  if current_setting('search_path') = 'pg_catalog, pg_temp' then
    perform routeslip.set_error_memory(jsonb_build_object('name', code, 'message', message));
  end if;
  raise exception using
    errcode = case kind when 'not found' then 'RS404' when 'invalid' then 'RS400' when 'refused' then 'RS409'
      when 'raised' then 'RS500' end,
    constraint = code,
    hint = format('The error''s name is %s.', code),
    message = message,
    detail = coalesce(to_json(choices)::text, '');
end $$;
