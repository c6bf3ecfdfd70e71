import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { createStack } from '../support/stack.js';
import { failureOf } from './support.js';

const { wf, sql, load, launch, answer, notifications, transaction } = await createStack({
  functions: { work: () => undefined },
});

const definition = (more = '') => `itemType: V
displayName: Viewed
attributes:
  AMOUNT: number
  DUE: { type: date, default: 2030-01-31 }
  BOSS: { type: role, default: MANAGER }
  EVENT: event
  ${more}
messages:
  ASK: { subject: Approve?, result: WFSTD_APPROVAL }
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
      WORK: { start: true, function: work, next: ASK, position: [10, -20], comment: First }
      ASK: { message: ASK, performer: { attribute: BOSS }, timeout: 2d, on: { APPROVED: DONE, REJECTED: WORK, timeout: DONE } }
      DONE: { end: APPROVED }
`;
await load(definition());
const parent = { itemType: 'V', itemKey: 'parent' };
await wf.engine.createProcess(parent);
const attributes = { AMOUNT: '12345678901234567890.5', EVENT: { name: 'e' } };
const item = await launch('V', { userKey: 'U', owner: 'CLERK', parent: { ...parent, context: 'C' }, attributes });
await answer(item, 'REJECTED', { comment: 'No' });
await wf.engine.setItemUserKey({ ...item, userKey: 'U2', actor: 'CLERK' });
await load(definition('LATER: { type: text, default: Declared later }'));
const nids = (await notifications(item)).map(({ nid }) => String(nid));

const reader = `reader_${randomBytes(6).toString('hex')}`;
await sql(
  `create role ${reader}; grant usage on schema wf to ${reader}; grant select on all tables in schema wf to ${reader}`,
);

/** As a role that has been granted schema wf and nothing else. */
const read = (query) =>
  transaction(async (client) => {
    await client.query(`set local role ${reader}`);
    return (await client.query(query)).rows;
  });
const ofItem = (view, order) => read(`select * from wf.${view} where item_key = '${item.itemKey}' order by ${order}`);

const ITEMS = `item_type item_key user_key root_activity root_activity_version owner_role parent_item_type parent_item_key
  parent_context begin_date end_date`;
const STATUSES = `item_type item_key process_activity activity_status activity_result_code assigned_user notification_id
  begin_date end_date execution_time error_name error_message error_stack outbound_queue_id due_date action performed_by`;
const COLUMNS = [
  [
    'O25',
    'wf_item_activity_statuses_v',
    `row_id source item_type item_type_display_name item_type_description item_key user_key item_begin_date item_end_date
     activity_id activity_label activity_name activity_display_name activity_description activity_type_code
     activity_type_display_name execution_time activity_begin_date activity_end_date activity_status_code
     activity_status_display_name activity_result_code activity_result_display_name assigned_user
     assigned_user_display_name notification_id outbound_queue_id error_name error_message error_stack`,
  ],
  [
    'O26',
    'wf_notification_attr_resp_v',
    `group_id recipient_role recipient_role_display_name attribute_name attribute_display_name attribute_value
     attribute_display_value message_type message_name`,
  ],
  ['O27', 'wf_runnable_processes_v', 'item_type process_name display_name'],
  ['O28', 'wf_items_v', ITEMS],
  ['O29', 'wf_items', ITEMS],
  ['O30', 'wf_item_activity_statuses', STATUSES],
  ['O30', 'wf_item_activity_statuses_h', STATUSES],
  ['O31', 'wf_item_attribute_values', 'item_type item_key name text_value number_value date_value event_value'],
  [
    'O32',
    'wf_notifications',
    `notification_id group_id message_type message_name recipient_role original_recipient status access_key mail_status
     priority begin_date end_date due_date sent_date responder user_comment callback context from_user to_user from_role
     more_info_role subject language item_key user_key`,
  ],
  [
    'O33',
    'wf_process_activities',
    `instance_id process_item_type process_name process_version activity_item_type activity_name instance_label start_end
     default_result perform_role perform_role_type icon_geometry user_comment protect_level custom_level`,
  ],
  ['O13', 'wf_item_audit_v', 'audit_id item_type item_key action_date performed_by action target detail'],
];

test.each(COLUMNS)('%s %s has its columns, in order', async (_, view, columns) => {
  const [row] = await read(`select * from wf.${view}`);
  expect(Object.keys(row)).toEqual(columns.split(/\s+/));
});

test('the docs name every view and column of schema wf', async () => {
  const page = await readFile('docs/views.md', 'utf8');
  const columns = await sql("select table_name, column_name from information_schema.columns where table_schema = 'wf'");
  expect(columns.flatMap(Object.values).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test('the reader cannot see the tables, and nobody can write through a view', async () => {
  expect((await failureOf(read('select * from routeslip.item'))).code).toBe('42501');
  const writable = "select table_name from information_schema.views where table_schema = 'wf' and is_updatable = 'YES'";
  expect(await sql(writable)).toEqual([]);
});

test('O25 unites current rows and history', async () => {
  const rows = await ofItem('wf_item_activity_statuses_v', 'execution_time');
  expect(
    rows.map((row) => [row.source, row.activity_label, row.activity_type_code, row.activity_status_code].join(' ')),
  ).toEqual([
    'R MAIN PROCESS ACTIVE',
    'H WORK FUNCTION COMPLETE',
    'H ASK NOTICE COMPLETE',
    'R WORK FUNCTION COMPLETE',
    'R ASK NOTICE NOTIFIED',
  ]);
  expect(rows[2]).toMatchObject({
    item_type_display_name: 'Viewed',
    activity_result_display_name: 'Reject',
    assigned_user_display_name: 'Manager',
    notification_id: nids[0],
  });
});

test('O26 has the answers of closed notifications', async () => {
  expect(await read('select * from wf.wf_notification_attr_resp_v')).toMatchObject([
    {
      group_id: nids[0],
      recipient_role: 'MANAGER',
      attribute_name: 'RESULT',
      attribute_value: 'REJECTED',
      attribute_display_value: 'Reject',
    },
  ]);
});

test('O27 has the runnable processes', async () => {
  expect(await read("select * from wf.wf_runnable_processes_v where item_type = 'V'")).toEqual([
    { item_type: 'V', process_name: 'MAIN', display_name: 'Main' },
  ]);
});

test.each(['wf_items_v', 'wf_items'])('O28 O29 %s has a row for each item', async (view) => {
  expect((await ofItem(view, 1)).map(Object.values)).toEqual([
    ['V', item.itemKey, 'U2', 'MAIN', 1, 'CLERK', 'V', 'parent', 'C', expect.any(Date), null],
  ]);
});

test('O30 O33 every visit joins to its node, the root process too', async () => {
  const visits = (view) =>
    read(`select p.process_name, p.instance_label, s.* from wf.${view} s
          join wf.wf_process_activities p on p.instance_id = s.process_activity order by execution_time`);
  expect(await visits('wf_item_activity_statuses')).toMatchObject([
    { process_name: 'ROOT', instance_label: 'MAIN', activity_status: 'ACTIVE' },
    { process_name: 'MAIN', instance_label: 'WORK', activity_result_code: '#NULL' },
    {
      instance_label: 'ASK',
      assigned_user: 'MANAGER',
      notification_id: nids[1],
      due_date: expect.any(Date),
      end_date: null,
    },
  ]);
  expect(await visits('wf_item_activity_statuses_h')).toMatchObject([
    { instance_label: 'WORK' },
    { instance_label: 'ASK', activity_result_code: 'REJECTED', action: 'RESPOND', performed_by: 'MANAGER' },
  ]);
});

test('O31 a value stands in the column of its type, and a later attribute has its default', async () => {
  const rows = await ofItem('wf_item_attribute_values', 'name');
  expect(rows.map((row) => Object.values(row).slice(2))).toEqual([
    ['AMOUNT', null, attributes.AMOUNT, null, null],
    ['BOSS', 'MANAGER', null, null, null],
    ['DUE', null, null, new Date('2030-01-31'), null],
    ['EVENT', null, null, null, { name: 'e' }],
    ['LATER', 'Declared later', null, null, null],
  ]);
});

test('O32 has each notification, with its context and the state of its mail', async () => {
  const [{ instance_id }] = await read(
    "select instance_id from wf.wf_process_activities where process_item_type = 'V' and instance_label = 'ASK'",
  );
  expect(await ofItem('wf_notifications', 1)).toMatchObject([
    {
      notification_id: nids[0],
      status: 'CLOSED',
      responder: 'MANAGER',
      user_comment: 'No',
      to_user: 'Manager',
      user_key: 'U2',
    },
    {
      status: 'OPEN',
      mail_status: 'MAIL',
      context: `V:${item.itemKey}:${instance_id}`,
      subject: 'Approve?',
      priority: 50,
    },
  ]);
});

test('O33 describes each node', async () => {
  expect(
    await read(
      "select * from wf.wf_process_activities where (process_item_type, process_name) = ('V', 'MAIN') order by 1",
    ),
  ).toMatchObject([
    {
      instance_label: 'WORK',
      activity_item_type: 'V',
      activity_name: 'WORK',
      start_end: 'START',
      icon_geometry: '10,-20',
      user_comment: 'First',
    },
    { instance_label: 'ASK', start_end: null, perform_role: 'BOSS', perform_role_type: 'ITEMATTR' },
    {
      instance_label: 'DONE',
      activity_item_type: 'WFSTD',
      activity_name: 'END',
      start_end: 'END',
      default_result: 'APPROVED',
    },
  ]);
});

test('O13 the audit view says who did what', async () => {
  expect(await ofItem('wf_item_audit_v', 1)).toMatchObject([
    { performed_by: 'CLERK', action: 'SET_USER_KEY', detail: { to: 'U2' } },
  ]);
});
