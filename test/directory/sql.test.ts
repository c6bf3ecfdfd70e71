import { beforeEach, expect, test } from 'vitest';
import { useDirectory } from './database.js';

const { db, url, directory } = await useDirectory();
const caller = `caller_${new URL(url).pathname.replace(/\W/g, '')}`;
await db.rows(`create role ${caller}; grant usage on schema wf_directory to ${caller};
  grant execute on all routines in schema wf_directory to ${caller}`);

/** As a role that has been granted wf_directory and nothing else. Gives the values of the first row. */
const run = (sql) =>
  db.transaction(async (tx) => Object.values((await tx.rows(`set local role ${caller}; ${sql}`))[0] ?? {}));
const call = (routine) => run(`call wf_directory.${routine}`);
const members = async (role) => (await call(`GetRoleUsers('${role}')`))[0];

beforeEach(async () => {
  await directory.importCsv({
    text: 'name,display_name,email,roles,manager\nA,Buyer,a@example.com,TEAM,B\nB,,,,\nC D,,,,',
  });
  await directory.propagateUser({ origSystem: 'PER', origSystemId: 9, attributes: { USER_NAME: 'E' } });
});

test('D12: the look-ups, which give nothing for an unknown name', async () => {
  expect(await call("GetRoleInfo('a')")).toEqual(['Buyer', 'a@example.com', 'MAILHTML', null, null]);
  expect(await call("GetRoleInfo('nobody', 'stale')")).toEqual(Array(5).fill(null));
  expect([await members('team'), await members('nobody'), await call("GetUserRoles('a')")]).toEqual([
    ['A'],
    [],
    [['A', 'TEAM']],
  ]);
  expect([await call("GetUserName('PER', 9)"), await call("GetRoleName('PER', '8')")]).toEqual([
    ['E', 'E'],
    [null, null],
  ]);
  expect(
    await run(`set local search_path = wf_directory;
      select IsPerformer('a', 'team'), UserActive('team'), GetManager('a'), GetRoleDisplayName('a'), GetRoleDisplayName2('b')`),
  ).toEqual([true, false, 'B', 'Buyer', 'B']);
});

test('D13 to D17: a ported procedure makes an ad hoc role, and gets its name back', async () => {
  await run(`do $$ declare name text; shown text; begin
    call wf_directory.CreateAdHocRole(name, shown, role_users => 'a, b', parent_orig_system_id => 7);
    call wf_directory.AddUsersToAdHocRole2(name, array['c d']);
    call wf_directory.AddUsersToAdHocRole(name, 'e a');
    call wf_directory.RemoveUsersFromAdHocRole(name, 'b');
  end $$`);
  const role = (await directory.getUserRoles({ user: 'E' })).find((name) => name.startsWith('~WF_ADHOC-'));
  expect(await members(role)).toEqual(['A', 'C D', 'E']);
  await call(`RemoveUsersFromAdHocRole('${role}')`);
  expect(await members(role)).toEqual([]);
});

test('D18 to D20: the setters, for which an empty text is null', async () => {
  expect(await call("CreateAdHocUser('GUEST', '', email_address => 'guest@example.com')")).toEqual(['GUEST', 'GUEST']);
  await call("SetAdHocUserAttr('guest', 'A guest', 'mailtext', email_address => '')");
  await call("SetAdHocUserStatus('guest', 'INACTIVE')");
  expect(await directory.getRoleInfo({ role: 'GUEST' })).toMatchObject({
    displayName: 'A guest',
    notificationPreference: 'MAILTEXT',
    emailAddress: 'guest@example.com',
    status: 'INACTIVE',
  });
  await call("CreateAdHocRole2('R', null, role_users => array['A'])");
  await call("SetAdHocRoleExpiration(role_name => 'r')");
  expect(await directory.getRoleInfo({ role: 'R' })).toBeNull();
});

test.each([
  ["CreateAdHocUser('a', null)", 'WF_DUP_USER'],
  ["CreateAdHocRole('R', null, role_users => 'A GHOST')", 'WF_INVALID_USER'],
  ["CreateAdHocRole(repeat('x', 321), null)", 'WF_ROLENAME_TOO_LONG'],
  ["CreateAdHocUser('U', E'a\\nb')", 'WFENG_INVALID_ARGUMENT'],
  ["CreateAdHocUser('U', null, email_address => 'a@example.com Bcc: b')", 'WF_INVALID_EMAIL'],
  ["CreateAdHocUser('U', null, notification_preference => 'PIGEON')", 'WF_INVALID_NTF_PREF'],
  ["CreateAdHocUser('U', null, status => 'GONE')", 'WF_INVALID_ROLE_STATUS'],
  ["AddUsersToAdHocRole('SYSADMIN', 'A')", 'WF_INVALID_ROLE'],
  ["SetAdHocUserAttr('A', email_address => 'other@example.com')", 'WF_INVALID_USER'],
])('D22: %s gives %s', async (routine, code) => {
  await expect(call(routine)).rejects.toMatchObject({ code });
});
