create sequence routeslip.nid;

create table routeslip.notification (
  id bigint primary key,
  -- The first nid among the copies sent to the members of a role.
  group_id bigint not null,
  message_type text not null,
  message_name text not null,
  item_id bigint references routeslip.item on delete cascade,
  visit integer,
  recipient text not null,
  original_recipient text not null,
  status text not null default 'OPEN' check (status in ('OPEN', 'CLOSED', 'CANCELED')),
  subject text not null,
  priority integer not null,
  needs_response boolean not null,
  -- The message attributes' values by name, as text: copied when it was sent, and changed by the response.
  attributes jsonb not null,
  responder text,
  comment text,
  begin_at timestamptz not null default clock_timestamp(),
  due_at timestamptz,
  end_at timestamptz
);

create index notification_open on routeslip.notification (recipient, id) where status = 'OPEN';
create index notification_visit on routeslip.notification (item_id, visit);
create index notification_group on routeslip.notification (group_id);
