create sequence routeslip.nid;

-- 122 random bits, as 32 hexadecimal digits.
create function routeslip.new_access_key() returns text language sql volatile
return replace(gen_random_uuid()::text, '-', '');

create table routeslip.notification (
  id bigint primary key,
  -- The first nid among the copies sent to the members of a role.
  group_id bigint not null,
  message_type text not null,
  message_name text not null,
  item_id bigint references routeslip.item on delete cascade,
  visit integer,
  -- For a notification of no item: the function that hears of it, and a text of the sender's own.
  callback text,
  context text,
  recipient text not null,
  -- Its owner: a transfer changes it, and a delegation does not.
  original_recipient text not null,
  -- #FROM_ROLE at first, and then whoever last reassigned, asked or answered.
  from_role text,
  -- Who has been asked a question, until they answer it.
  more_info_role text,
  -- The password that its mail carries. Reassigning renews it.
  access_key text not null default routeslip.new_access_key(),
  status text not null default 'OPEN' check (status in ('OPEN', 'CLOSED', 'CANCELED')),
  subject text not null,
  priority integer not null,
  needs_response boolean not null,
  -- The message attributes' values by name, as text: copied when it was sent, and changed by the response.
  attributes jsonb not null,
  -- The types of those that AddAttr added, by name.
  added_attributes jsonb not null default '{}',
  -- A RESULT that SetAttr gave for the response to come, unlike one that is only the form's default.
  preset_result text,
  -- What its node asks of a response.
  is_vote boolean not null default false,
  exclude_owner boolean not null default false,
  comment_required text[] not null default '{}',
  remind_at timestamptz,
  reminders integer not null default 0,
  escalate_at timestamptz,
  escalations integer not null default 0,
  responder text,
  comment text,
  begin_at timestamptz not null default clock_timestamp(),
  due_at timestamptz,
  end_at timestamptz
);

create index notification_open on routeslip.notification (recipient, needs_response, id) include (exclude_owner, item_id)
  where status = 'OPEN';
create index notification_ended on routeslip.notification (recipient, id) where status <> 'OPEN';
create index notification_from on routeslip.notification (from_role, id) where from_role is not null;
create index notification_asked on routeslip.notification (more_info_role, id) where more_info_role is not null;
create index notification_visit on routeslip.notification (item_id, visit);
create index notification_group on routeslip.notification (group_id);

-- All that was done with a notification: ActionEntry in src/notifications/types.ts.
create table routeslip.notification_action (
  notification_id bigint not null references routeslip.notification on delete cascade,
  id bigint generated always as identity,
  at timestamptz not null default clock_timestamp(),
  action text not null,
  channel text not null default 'call',
  -- Who did it. Null where the process or the program did.
  from_role text,
  to_role text,
  -- The recipient for whom a proxy or an administrator did it.
  on_behalf_of text,
  comment text,
  primary key (notification_id, id)
);

create table routeslip.vacation_rule (
  id bigint generated always as identity primary key,
  role text not null references routeslip.role on update cascade on delete cascade,
  message_type text,
  message_name text,
  action text not null check (action in ('delegate', 'transfer', 'respond', 'close', 'deliver')),
  to_role text references routeslip.role on update cascade on delete cascade,
  -- The fixed response: its values by attribute name.
  response jsonb not null default '{}',
  comment text,
  start_at timestamptz not null,
  end_at timestamptz,
  created_by text
);

create index vacation_rule_role on routeslip.vacation_rule (role);

create table routeslip.proxy (
  grantor text not null references routeslip.role on update cascade on delete cascade,
  proxy text not null references routeslip.role on update cascade on delete cascade,
  -- Null for all.
  item_types text[],
  start_at timestamptz not null,
  end_at timestamptz,
  primary key (proxy, grantor)
);

-- Evidence, which a purge keeps unless it is told otherwise. Names stay as they were when it was signed.
create table routeslip.signature (
  notification_id bigint primary key references routeslip.notification on delete cascade,
  policy text not null,
  signer text not null,
  signed_text text not null,
  -- The detached CMS signature, with its certificates. Null for a password, of which nothing is kept.
  cms bytea,
  certificate jsonb,
  signed_at timestamptz not null default clock_timestamp()
);

create table routeslip.notification_settings (
  only_row boolean primary key default true check (only_row),
  reassign_mode text not null default 'both' check (reassign_mode in ('both', 'delegate', 'transfer')),
  -- Certificates and revocation lists, as PEM.
  trust_store text not null default ''
);

insert into routeslip.notification_settings default values;
