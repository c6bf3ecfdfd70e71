-- The outbox: one row for each mail, written in the transaction that sends its notification.
create table routeslip.mail (
  id bigint generated always as identity primary key,
  notification_id bigint not null references routeslip.notification on delete cascade,
  -- The user, or the role with an address of its own.
  recipient text not null,
  -- As they stood at the latest try: each try reads the directory again.
  address text not null,
  preference text not null,
  -- The same on every try, so that a repeat can be told from a second mail.
  message_id uuid not null default gen_random_uuid(),
  -- A request goes before any number of FYIs.
  needs_response boolean not null,
  -- DROPPED: by the time of its turn, the notification had ended or the recipient wanted no mail.
  status text not null default 'QUEUED' check (status in ('QUEUED', 'SENT', 'FAILED', 'DROPPED')),
  -- When a mailer may next take it. Taking it moves this on, which is the lease.
  send_at timestamptz not null default clock_timestamp(),
  tries integer not null default 0,
  error text,
  queued_at timestamptz not null default clock_timestamp(),
  end_at timestamptz
);

create index mail_notification on routeslip.mail (notification_id);
create index mail_due on routeslip.mail (needs_response, send_at) where status = 'QUEUED';
create index mail_failed on routeslip.mail (end_at) where status = 'FAILED';

-- Who is reached by a mail of their own for each notification.
create view routeslip.mail_target as
  select name, display_name, is_user, email, notification_preference
  from routeslip.active_role
  where email is not null and notification_preference in ('MAILTEXT', 'MAILHTML', 'MAILHTM2', 'MAILATTH');

-- A role with an address gets one mail there. Without one, each member gets one, by their own preference.
create function routeslip.queue_mail(p_nids bigint[]) returns void language plpgsql as $$
begin
  insert into routeslip.mail (notification_id, recipient, address, preference, needs_response)
  select n.id, target.name, target.email, target.notification_preference, n.needs_response
  from routeslip.notification n
  join routeslip.role r on r.name = n.recipient
  cross join lateral (
    select r.name where r.email is not null
    union all
    select user_name from routeslip.role_member where role_name = r.name and r.email is null
  ) reached (name)
  join routeslip.mail_target target on target.name = reached.name
  where n.id = any (p_nids)
  order by n.id, target.name;
  if found then perform pg_notify('routeslip_mail', ''); end if;
end $$;
