-- The directory under Oracle's names. A view that reads from a subquery cannot be written through.

create view wf.wf_all_roles_vl as
  select name, display_name, description, notification_preference, language, territory, email as email_address, fax,
    orig_system, coalesce(orig_system_id, '0') as orig_system_id, status, expire_at as expiration_date,
    start_at as start_date, parent_orig_system, parent_orig_system_id, owner_tag,
    case when is_user then 'Y' else 'N' end as user_flag, manager
  from (table routeslip.role) r;

create view wf.wf_roles as select * from wf.wf_all_roles_vl where routeslip.is_current(start_date, expiration_date);

create view wf.wf_users as select * from wf.wf_roles where user_flag = 'Y';

-- Each way in which a user holds a role. It lasts while the user, both roles and the membership all do.
create view routeslip.role_assignment as
  select held.user_name, given.role_name, held.role_name as assigning_role,
    greatest(held.start_at, u.start_at, r.start_at, via.start_at) as start_at,
    least(held.expire_at, u.expire_at, r.expire_at, via.expire_at) as expire_at,
    u.status = 'ACTIVE' and r.status = 'ACTIVE' and via.status = 'ACTIVE' as is_active
  from routeslip.held_role held
  join routeslip.given_role given on given.held_name = held.role_name
  join routeslip.role u on u.name = held.user_name and u.is_user
  join routeslip.role r on r.name = given.role_name
  join routeslip.role via on via.name = held.role_name;

create view wf.wf_all_user_role_assignments as
  select user_name, role_name, assigning_role, start_at as start_date, expire_at as end_date,
    case when assigning_role = role_name then 'DIRECT' else 'INHERITED' end as assignment_type
  from routeslip.role_assignment;

create view wf.wf_user_role_assignments_v as
  select user_name, role_name, assigning_role, start_at as start_date, expire_at as end_date,
    case when assigning_role = role_name then 'DIRECT' else 'INHERITED' end as assignment_type
  from routeslip.role_assignment
  where is_active and routeslip.is_current(start_at, expire_at);

-- The two views of memberships differ only in the assignments that they gather.
do $$
declare
  pair text[];
begin
  foreach pair slice 1 in array array[
    ['wf_user_roles', 'wf_user_role_assignments_v'], ['wf_all_user_roles', 'wf_all_user_role_assignments']]
  loop
    execute format($view$
      create view wf.%I as
        select a.user_name, a.role_name,
          min(u.orig_system) as user_orig_system, min(u.orig_system_id) as user_orig_system_id,
          min(r.orig_system) as role_orig_system, min(r.orig_system_id) as role_orig_system_id,
          case when every(a.start_date is not null) then min(a.start_date) end as start_date,
          case when every(a.end_date is not null) then max(a.end_date) end as expiration_date,
          case when every(a.assignment_type = 'DIRECT') then 'D' when every(a.assignment_type = 'INHERITED') then 'I'
            else 'B' end as assignment_type,
          min(m.parent_orig_system) as parent_orig_system, min(m.parent_orig_system_id) as parent_orig_system_id
        from wf.%I a
        join wf.wf_all_roles_vl u on u.name = a.user_name
        join wf.wf_all_roles_vl r on r.name = a.role_name
        left join routeslip.membership m on (m.role_name, m.user_name) = (a.role_name, a.user_name)
        group by a.user_name, a.role_name
    $view$, pair[1], pair[2]);
  end loop;
end $$;
