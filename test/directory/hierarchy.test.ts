import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { useDirectory } from './database.js';

const { db, directory } = await useDirectory();
const [PAST, FUTURE] = [new Date('2001-01-01'), new Date('2101-01-01')];

const relate = (subName, superName, enabled = true) => directory.addRelationship({ subName, superName, enabled });
const members = (role) => directory.getRoleUsers({ role });
const pairs = (relationships) => relationships.map(({ subName, superName }) => `${subName}>${superName}`);

beforeEach(async () => {
  await directory.importCsv({ text: 'name,roles\nBUYER,BUYING\nCLERK,BUYING|PAYING\nCHIEF,STAFF\nTEMP,FINANCE' });
  await directory.removeUsersFromAdHocRole({ roleName: 'FINANCE' });
  await relate('FINANCE', 'STAFF');
  await relate('BUYING', 'FINANCE');
  await relate('PAYING', 'FINANCE');
});

test('D10: members inherit every superior, and nothing flows downward', async () => {
  expect(await members('STAFF')).toEqual(['BUYER', 'CHIEF', 'CLERK']);
  expect(await directory.getUserRoles({ user: 'BUYER' })).toEqual(['BUYER', 'BUYING', 'FINANCE', 'STAFF']);
  expect(await directory.isPerformer({ user: 'CHIEF', role: 'FINANCE' })).toBe(false);
});

test('D11: a role that is held by several routes counts once, and lasts until the last ends', async () => {
  await directory.addUsersToAdHocRole({ roleName: 'FINANCE', roleUsers: 'CLERK' });
  expect(await members('FINANCE')).toEqual(['BUYER', 'CLERK']);
  await directory.propagateUserRole({ userName: 'CLERK', roleName: 'FINANCE', expirationDate: PAST });
  await directory.setAdHocRoleStatus({ roleName: 'BUYING', status: 'INACTIVE' });
  expect(await members('FINANCE')).toEqual(['CLERK']);
  await directory.setAdHocRoleExpiration({ roleName: 'PAYING' });
  expect(await members('FINANCE')).toEqual([]);
});

test('D11: a cycle is refused, even from two calls at once, and so is a user', async () => {
  await expect(relate('STAFF', 'buying')).rejects.toThrow('"STAFF" is above "BUYING" already');
  await expect(relate('STAFF', 'STAFF')).rejects.toMatchObject({ code: 'WF_ROLE_CYCLE' });
  await expect(relate('BUYER', 'STAFF')).rejects.toThrow('"BUYER" is a user');
  const both = await Promise.allSettled([relate('BUYING', 'PAYING'), relate('PAYING', 'BUYING')]);
  expect(both.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

test('D30, D31: a relationship that is expired or disabled gives nothing, and stops the walk', async () => {
  const { id } = await directory.expireRelationship({ subName: 'finance', superName: 'staff' });
  await relate('STAFF', 'SYSADMIN', false);
  expect([await members('STAFF'), await members('SYSADMIN')]).toEqual([['CHIEF'], []]);
  expect(pairs((await directory.getRelationships({ name: 'BUYING' })).superiors)).toEqual(['BUYING>FINANCE']);
  const all = await directory.getAllRelationships({ name: 'FINANCE' });
  expect([pairs(all.superiors), pairs(all.subordinates)]).toEqual([
    ['FINANCE>STAFF', 'STAFF>SYSADMIN'],
    ['BUYING>FINANCE', 'PAYING>FINANCE'],
  ]);
  expect((await directory.getAllRelationships({ name: 'FINANCE', direction: 'SUPERIORS' })).subordinates).toEqual([]);
  expect(await relate('FINANCE', 'STAFF')).toEqual({ id });
  await expect(directory.expireRelationship({ subName: 'BUYING', superName: 'STAFF' })).rejects.toThrow('not directly');
});

test('the hierarchy follows a role that is renamed or deleted', async () => {
  await directory.changeLocalUserName({ oldName: 'FINANCE', newName: 'MONEY' });
  expect(await members('MONEY')).toEqual(['BUYER', 'CLERK']);
  await db.rows("delete from routeslip.role where name = 'MONEY'");
  expect(await members('STAFF')).toEqual(['CHIEF']);
});

test('after any run of changes, members agree with the assignments and with a walk of the hierarchy', async () => {
  const role = fc.constantFrom('BUYING', 'PAYING', 'FINANCE', 'STAFF', 'SYSADMIN');
  for (const [sub, superior, enabled] of fc.sample(fc.tuple(role, role, fc.boolean()), { seed: 1, numRuns: 30 })) {
    await relate(sub, superior, enabled).catch(({ code }) => expect(code).toBe('WF_ROLE_CYCLE'));
    const walks = await Promise.all(['BUYING', 'PAYING'].map((name) => directory.getRelationships({ name })));
    const walked = walks.flatMap(({ superiors }) => superiors.map(({ superName }) => superName));
    const expected = [...new Set(['CLERK', 'BUYING', 'PAYING', ...walked])].sort();
    expect(await directory.getUserRoles({ user: 'CLERK' })).toEqual(expected);
    const shown = await db.rows("select role_name from wf.wf_user_roles where user_name = 'CLERK' order by 1");
    expect(shown.map(({ role_name }) => role_name)).toEqual(expected);
  }
});

test('D4: the views show direct and inherited memberships', async () => {
  await directory.addUsersToAdHocRole({ roleName: 'FINANCE', roleUsers: 'BUYER' });
  await directory.setAdHocUserExpiration({ userName: 'BUYER', expirationDate: FUTURE });
  const ofBuyer = async (columns, view) =>
    (await db.rows(`select ${columns} from wf.${view} where user_name = 'BUYER' order by 1, 2`)).map(Object.values);
  expect(await ofBuyer('role_name, assignment_type, role_orig_system, expiration_date', 'wf_user_roles')).toEqual([
    ['BUYER', 'D', 'CSV', FUTURE],
    ['BUYING', 'D', 'CSV', FUTURE],
    ['FINANCE', 'B', 'CSV', FUTURE],
    ['STAFF', 'I', 'CSV', FUTURE],
  ]);
  expect((await ofBuyer('role_name, assigning_role, assignment_type', 'wf_user_role_assignments_v')).slice(2)).toEqual([
    ['FINANCE', 'BUYING', 'INHERITED'],
    ['FINANCE', 'FINANCE', 'DIRECT'],
    ['STAFF', 'BUYING', 'INHERITED'],
    ['STAFF', 'FINANCE', 'INHERITED'],
  ]);
});

test.each([
  ['wf_users where name', 'wf_all_roles_vl where name'],
  ['wf_roles where name', 'wf_all_roles_vl where name'],
  ['wf_user_roles where user_name', 'wf_all_user_roles where user_name'],
  ['wf_user_role_assignments_v where user_name', 'wf_all_user_role_assignments where user_name'],
])('D5: an expired user leaves %s, and stays in %s', async (current, all) => {
  const has = async (view) => (await db.rows(`select 1 from wf.${view} = 'BUYER'`)).length > 0;
  expect(await has(current)).toBe(true);
  await directory.setAdHocUserExpiration({ userName: 'BUYER' });
  expect([await has(current), await has(all)]).toEqual([false, true]);
});
