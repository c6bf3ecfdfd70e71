-- What was done with each inbound message, and why: ReceivedMail in src/mailer/inbound/api.ts. No body is kept.
create table routeslip.received_mail (
  id bigint generated always as identity primary key,
  -- The same for every delivery of one message.
  digest bytea not null unique,
  message_id text,
  sender text,
  subject text not null,
  -- Only where the message has the notification's key, or reports on one of its mails.
  notification_id bigint references routeslip.notification on delete cascade,
  outcome text not null,
  reason text not null,
  responder text,
  mailed_back boolean not null,
  repeats integer not null default 0,
  received_at timestamptz not null default clock_timestamp()
);

create index received_mail_notification on routeslip.received_mail (notification_id);
create index received_mail_sender on routeslip.received_mail (sender, received_at);
create index received_mail_time on routeslip.received_mail (received_at);
create index received_mail_loose on routeslip.received_mail (received_at) where notification_id is null;

-- One worker at a time reads a mailbox. The others take over when its lease runs out.
create table routeslip.inbox (
  -- User, host and folder.
  name text primary key,
  reader uuid not null,
  leased_until timestamptz not null,
  error text
);
