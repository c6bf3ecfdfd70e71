-- What Launch Process, Role Resolution, Wait for Flow and Continue Flow keep. See src/engine/standard/.

create table routeslip.launch_count (
  item_id bigint primary key references routeslip.item on delete cascade,
  launches integer not null
);

-- A lock on something that has no row. Turns hold it, and briefly, so a worker waits longer for it than for an item.
create function routeslip.lock_name(p_name text, p_shared boolean default false) returns void
language plpgsql set lock_timeout = 0 as $$
begin
  if routeslip.step_patience() is not null then perform set_config('lock_timeout', '5s', true); end if;
  if p_shared then
    perform pg_advisory_xact_lock_shared(hashtextextended('routeslip ' || p_name, 0));
  else
    perform pg_advisory_xact_lock(hashtextextended('routeslip ' || p_name, 0));
  end if;
end $$;

-- When Role Resolution last picked a user for a node. Nodes go by name here, so that new versions carry on the round.
create table routeslip.last_pick (
  process text not null,
  label text not null,
  user_name text not null references routeslip.role on update cascade on delete cascade,
  picked_at timestamptz not null,
  primary key (process, label, user_name)
);

-- p_process is ITEMTYPE/NAME. The owner of p_barring_item is passed over. Null if that leaves no member.
create function routeslip.pick_member(p_role text, p_process text, p_label text, p_by_load boolean, p_barring_item bigint)
returns text language plpgsql as $$
declare
  stored_role text := routeslip.role_name(p_role);
  picked text;
begin
  perform routeslip.lock_name(format('pick %s:%s', p_process, p_label));
  select m.user_name into picked
  from routeslip.role_member m
  left join routeslip.last_pick l on (l.process, l.label, l.user_name) = (p_process, p_label, m.user_name)
  where m.role_name = stored_role and (p_barring_item is null or not routeslip.owns_item(m.user_name, p_barring_item))
  order by
    case when p_by_load then (
      select count(*) from routeslip.notification n
      join routeslip.status s using (item_id, visit)
      join routeslip.node on node.id = s.node_id
      join routeslip.activity p on p.id = node.process_id
      where n.recipient = m.user_name and n.status = 'OPEN' and s.label = p_label and p.item_type || '/' || p.name = p_process)
    end,
    l.picked_at nulls first, m.user_name
  limit 1;
  insert into routeslip.last_pick select p_process, p_label, picked, clock_timestamp() where picked is not null
  on conflict (process, label, user_name) do update set picked_at = excluded.picked_at;
  return picked;
end $$;

-- Master and detail.
--
-- A waiting master watches just one of the details that it lacks, its holdout. When that one is through, it finds the
-- master another or releases it. The rest only record that they passed, and never touch the master.
--
-- Each master has a flow lock, which is held until commit. Details share it. Whoever reads what many details have done
-- takes it alone: so either they see a detail's step, or that detail sees theirs, and no wake-up is lost.

-- In both tables other_side is MASTER or DETAIL, names are the node's LABEL and PROCESS:LABEL, and partner is the
-- label that it gives for the other side's node.
create table routeslip.flow_pass (
  item_id bigint not null references routeslip.item on delete cascade,
  visit integer not null,
  other_side text not null,
  names text[] not null,
  partner text not null,
  primary key (item_id, visit)
);

create table routeslip.flow_wait (
  item_id bigint not null references routeslip.item on delete cascade,
  visit integer not null,
  other_side text not null,
  names text[] not null,
  partner text not null,
  holdout_id bigint,
  primary key (item_id, visit)
);

create index item_open_detail on routeslip.item (parent_id, id) where parent_id is not null and end_at is null;

create function routeslip.lock_flow(p_master_id bigint, p_shared boolean) returns void language sql as $$
  select routeslip.lock_name('flow ' || p_master_id, p_shared)
$$;

-- Whether an item has passed the Continue Flow that a wait is for, and no loop or rewind has taken that back.
create function routeslip.has_passed(p_id bigint, p_wait routeslip.flow_wait) returns boolean
language plpgsql stable as $$
begin
  return exists (
    select from routeslip.flow_pass pass join routeslip.status s using (item_id, visit)
    where pass.item_id = p_id and s.is_current and pass.other_side <> p_wait.other_side
      and (p_wait.partner = any (pass.names) or pass.partner = any (p_wait.names)));
end $$;

-- The newest detail below p_before that a master still lacks. Details tend to pass oldest first, so it seldom changes.
create function routeslip.newest_holdout(p_wait routeslip.flow_wait, p_before bigint default 9223372036854775807)
returns bigint language plpgsql stable as $$
declare
  detail record;
begin
  -- The row comparison keeps the planner on item_open_detail, and the loop stops the scan at the first that is lacking.
  for detail in
    select id from routeslip.item
    where parent_id >= p_wait.item_id and (parent_id, id) < (p_wait.item_id, p_before) and end_at is null
      and error_visit is null and (coalesce(parent_context, '') = '' or routeslip.name_key(parent_context) = any (p_wait.names))
    order by parent_id desc, id desc
  loop
    if not routeslip.has_passed(detail.id, p_wait) then return detail.id; end if;
  end loop;
  return null;
end $$;

-- A node that has timed out, or been closed in some other way, is only forgotten.
create function routeslip.release_waiter(p_wait routeslip.flow_wait) returns void language plpgsql as $$
begin
  perform routeslip.lock_item(p_wait.item_id);
  delete from routeslip.flow_wait where item_id = p_wait.item_id and visit = p_wait.visit;
  perform routeslip.queue_command(item_id,
    jsonb_build_object('type', 'completeActivity', 'activity', label, 'visit', visit), 'engine')
  from routeslip.status where item_id = p_wait.item_id and visit = p_wait.visit and is_current and status = 'NOTIFIED';
end $$;

-- For a detail that has passed, ended or left.
create function routeslip.stop_holding_master(p_master_id bigint, p_detail_id bigint) returns void language plpgsql as $$
declare
  wait routeslip.flow_wait;
  holdout bigint;
begin
  perform routeslip.lock_flow(p_master_id,
    p_shared => not exists (select from routeslip.flow_wait where item_id = p_master_id and holdout_id = p_detail_id));
  for wait in select * from routeslip.flow_wait where item_id = p_master_id and holdout_id = p_detail_id loop
    perform routeslip.lock_flow(p_master_id, p_shared => false);
    -- All are looked at once more at the end, for those that joined or went back since.
    holdout := coalesce(routeslip.newest_holdout(wait, p_detail_id + 1), routeslip.newest_holdout(wait));
    if holdout is null then
      perform routeslip.release_waiter(wait);
    else
      update routeslip.flow_wait set holdout_id = holdout where item_id = wait.item_id and visit = wait.visit;
    end if;
  end loop;
end $$;

create function routeslip.master_of(p_id bigint, p_parameter text) returns bigint language plpgsql stable as $$
declare
  item routeslip.item := (select i from routeslip.item i where id = p_id);
begin
  if item.parent_id is null then
    perform routeslip.fail('refused', 'WFENG_NO_MASTER', format(
      '%s is MASTER, and %s/%s has no master. Give it a parent when it is created, or with setItemParent.',
      p_parameter, item.item_type, item.item_key));
  end if;
  return item.parent_id;
end $$;

-- Returns whether the node has to wait.
create function routeslip.wait_for_flow(p_id bigint, p_visit integer, p_other_side text, p_names text[], p_partner text)
returns boolean language plpgsql as $$
declare
  wait routeslip.flow_wait := row(p_id, p_visit, p_other_side, p_names, p_partner, null);
  master_id bigint := case p_other_side when 'MASTER' then routeslip.master_of(p_id, 'CONTINUATION_FLOW') else p_id end;
begin
  perform routeslip.lock_flow(master_id, p_shared => p_other_side = 'MASTER');
  if p_other_side = 'MASTER' then
    if routeslip.has_passed(master_id, wait) then return false; end if;
  else
    wait.holdout_id := routeslip.newest_holdout(wait);
    if wait.holdout_id is null then return false; end if;
  end if;
  -- Earlier laps leave their rows behind when they time out.
  delete from routeslip.flow_wait w using routeslip.status s
  where w.item_id = p_id and w.other_side = p_other_side and (s.item_id, s.visit) = (w.item_id, w.visit)
    and s.status = 'COMPLETE';
  insert into routeslip.flow_wait select wait.*;
  return true;
end $$;

create function routeslip.continue_flow(p_id bigint, p_visit integer, p_other_side text, p_names text[], p_partner text)
returns void language plpgsql as $$
declare
  wait routeslip.flow_wait;
begin
  insert into routeslip.flow_pass values (p_id, p_visit, p_other_side, p_names, p_partner);
  if p_other_side = 'MASTER' then
    perform routeslip.stop_holding_master(routeslip.master_of(p_id, 'WAITING_FLOW'), p_id);
    return;
  end if;
  perform routeslip.lock_flow(p_id, p_shared => false);
  for wait in
    select w.* from routeslip.item detail join routeslip.flow_wait w on w.item_id = detail.id
    where detail.parent_id = p_id and detail.end_at is null and w.other_side = 'MASTER' order by w.item_id, w.visit
  loop
    if routeslip.has_passed(p_id, wait) then perform routeslip.release_waiter(wait); end if;
  end loop;
end $$;

create function routeslip.on_detail_gone() returns trigger language plpgsql as $$
begin
  -- Where the master itself is being purged there is nobody to release.
  if exists (select from routeslip.item where id = old.parent_id) then
    perform routeslip.stop_holding_master(old.parent_id, old.id);
  end if;
  return null;
end $$;

create trigger detail_ends_or_leaves after update of end_at, parent_id, parent_context on routeslip.item for each row
when (old.parent_id is not null and old.end_at is null and old.error_visit is null
  and (new.end_at, new.parent_id, new.parent_context) is distinct from (old.end_at, old.parent_id, old.parent_context))
execute function routeslip.on_detail_gone();

create trigger detail_is_purged after delete on routeslip.item for each row
when (old.parent_id is not null and old.end_at is null and old.error_visit is null)
execute function routeslip.on_detail_gone();

create function routeslip.on_new_master() returns trigger language plpgsql as $$
declare
  wait routeslip.flow_wait;
begin
  for wait in select * from routeslip.flow_wait where item_id = new.id and other_side = 'MASTER' order by visit loop
    perform routeslip.lock_flow(new.parent_id, p_shared => true);
    if routeslip.has_passed(new.parent_id, wait) then perform routeslip.release_waiter(wait); end if;
  end loop;
  return null;
end $$;

create trigger detail_changes_master after update of parent_id on routeslip.item for each row
when (new.parent_id is not null and new.state is not null and new.parent_id is distinct from old.parent_id)
execute function routeslip.on_new_master();
