-- Late selection. See src/engine/turn/selection.ts.
--
-- An item that was created from SQL cannot ask a TypeScript selector. It stands on any runnable process, and runs none
-- of it, until the worker has asked. If that fails, the interpreter has no state yet in which to note it, so the error
-- goes on a status row of its own, #SELECTOR, numbered from 0 downwards.

-- What check_command does for a started item whose process is not known. Names are checked once it is.
create function routeslip.check_before_selection(p_item routeslip.item, p_body jsonb) returns jsonb
language plpgsql stable as $$
declare
  is_retry boolean := p_body ->> 'command' = 'RETRY' and p_body ->> 'activity' in ('#SELECTOR', 'ROOT:#SELECTOR');
  is_abort boolean := p_body ->> 'type' = 'abort' and not p_body ? 'activity';
begin
  if p_item.status = 'ERROR' and (is_retry or is_abort) is not true then
    perform routeslip.fail('refused', 'WFENG_ITEM_ROOT', routeslip.selector_has_failed(p_item));
  end if;
  return p_body;
end $$;

create function routeslip.selector_has_failed(p_item routeslip.item) returns text language sql immutable
return format('%s/%s has no process, because its selector failed. Retry #SELECTOR, or abort the item.',
  p_item.item_type, p_item.item_key);

-- If the item's selector has failed, takes the retry and puts its start back in the inbox.
create function routeslip.reopen_selection(p_id bigint) returns void language plpgsql as $$
begin
  if not exists (select from routeslip.item where id = p_id and status = 'ERROR') then return; end if;
  perform routeslip.queue_command(id, '{"type": "abort", "result": "#FORCE"}', 'engine') from routeslip.item error_item
  where parent_id = p_id and error_visit is not null and end_at is null and not exists (
    select from routeslip.command where item_id = p_id and body -> 'errorItem' = to_jsonb(error_item.id))
  order by id;
  with retry as (
    update routeslip.command set taken_at = clock_timestamp()
    where item_id = p_id and taken_at is null and body ->> 'type' = 'handleError' returning actor)
  insert into routeslip.audit (item_id, actor, action, target) select p_id, actor, 'RETRY', '#SELECTOR' from retry;
  update routeslip.command set taken_at = null where item_id = p_id and body ->> 'type' = 'start';
  update routeslip.status set is_current = false, end_at = coalesce(end_at, clock_timestamp()) where item_id = p_id;
  update routeslip.item set status = 'NOT_STARTED', result = null where id = p_id;
end $$;

-- An item that is aborted needs no selector: it starts and ends on its stand-in, in one turn.
create function routeslip.abandon_selection(p_id bigint) returns void language sql as $$
  update routeslip.command set body = body - 'at' where item_id = p_id and body ->> 'type' = 'start';
  update routeslip.item set awaits_selector = false where id = p_id;
$$;

create function routeslip.finish_selection(p_id bigint, p_process text) returns void language plpgsql as $$
declare
  item routeslip.item := routeslip.lock_item(p_id);
  process routeslip.activity := routeslip.root_process(item.item_type, p_process, item.revision, item.as_of);
  queued record;
  code text;
begin
  update routeslip.item set process_id = process.id, awaits_selector = false where id = p_id returning * into item;
  for queued in select number, body from routeslip.command where item_id = p_id and taken_at is null order by number loop
    if queued.body ? 'at' and not exists (
      select from routeslip.node
      where process_id = process.id and label = queued.body #>> '{at,label}' and (definition -> 'start')::boolean
    ) then
      perform routeslip.fail('refused', 'WFENG_NOT_STARTED',
        format('The selector chose %s, which has no Start node %s.', process.name, queued.body #>> '{at,label}'));
    end if;
    continue when queued.body ->> 'type' in ('start', 'sync');
    begin
      perform routeslip.check_command(item, queued.body);
    exception when sqlstate 'RS400' or sqlstate 'RS404' or sqlstate 'RS409' then
      get stacked diagnostics code = constraint_name;
      update routeslip.command set taken_at = clock_timestamp(), refusal = jsonb_build_object('code', code, 'message', sqlerrm)
      where item_id = p_id and number = queued.number;
    end;
  end loop;
end $$;

-- p_error is a Failure of src/engine/functions/failure.ts.
create function routeslip.fail_selection(p_id bigint, p_error jsonb) returns void language plpgsql as $$
declare
  item routeslip.item;
  new_visit integer := (select coalesce(min(visit) - 1, 0) from routeslip.status where item_id = p_id);
begin
  update routeslip.item set status = 'ERROR', result = '#EXCEPTION' where id = p_id returning * into item;
  insert into routeslip.status (item_id, visit, activity_id, label, status, result, error_name, error_message, error_stack)
  values (p_id, new_visit, item.process_id, '#SELECTOR', 'ERROR', '#EXCEPTION',
    p_error ->> 'name', p_error ->> 'message', p_error ->> 'stack');
  update routeslip.command set taken_at = clock_timestamp(),
    refusal = case when body ->> 'type' not in ('start', 'sync')
      then jsonb_build_object('code', 'WFENG_ITEM_ROOT', 'message', routeslip.selector_has_failed(item)) end
  where item_id = p_id and taken_at is null;
  perform routeslip.start_error_item(p_id, new_visit, '#SELECTOR', 'WFERROR', 'RETRY_ONLY');
  perform pg_notify('routeslip_settled', concat_ws(' ', p_id, item.parent_id));
end $$;
