-- A message with the lookups that its attributes use: StoredMessage in src/notifications/message.ts.
create function routeslip.message_named(p_item_type text, p_name text) returns json language plpgsql stable as $$
declare
  message jsonb := (select definition from routeslip.message where item_type = p_item_type and name = p_name);
begin
  if message is null then
    perform routeslip.fail('not found', 'WFNTF_MESSAGE', format('%s has no message "%s".', p_item_type, p_name),
      array(select name from routeslip.message where item_type = p_item_type order by name));
  end if;
  return json_build_object(
    'definition', message,
    'timeZone', (select value ->> 'timeZone' from routeslip.settings),
    'lookups', (select coalesce(json_agg(definition), '[]') from routeslip.lookup
                where name in (select jsonb_array_elements(message -> 'attributes') ->> 'lookup')));
end $$;

create function routeslip.notification_numbered(p_nid bigint) returns routeslip.notification language plpgsql stable as $$
declare
  notification routeslip.notification;
begin
  select * into notification from routeslip.notification where id = p_nid;
  if not found then perform routeslip.fail('not found', 'WFNTF_NID', format('There is no notification %s.', p_nid)); end if;
  return notification;
end $$;

-- Takes the lock that decides between two responders, or a responder and a timeout, and refuses the loser.
create function routeslip.claim_notification(p_nid bigint, p_responder text) returns routeslip.notification
language plpgsql as $$
declare
  notification routeslip.notification := routeslip.notification_numbered(p_nid);
  responder text := routeslip.role_name(p_responder);
begin
  perform routeslip.lock_item(notification.item_id);
  select * into notification from routeslip.notification where id = p_nid for no key update;
  if responder <> notification.recipient and not exists (
    select from routeslip.role_member where role_name = notification.recipient and user_name = responder
  ) then
    perform routeslip.fail('refused', 'WFNTF_NOT_RECIPIENT',
      format('%s cannot answer notification %s, which is for %s.', responder, p_nid, notification.recipient));
  elsif notification.status = 'CLOSED' then
    perform routeslip.fail('refused', 'WFNTF_NID_OPEN',
      format('Notification %s is closed: %s has already answered it.', p_nid, notification.responder));
  elsif notification.status is distinct from 'OPEN' then
    perform routeslip.fail('refused', 'WFNTF_NID_OPEN',
      format('Notification %s was cancelled: it timed out, or its process has moved on.', p_nid));
  end if;
  notification.responder := responder;
  return notification;
end $$;
