import { beforeEach, describe, expect, test } from 'vitest';
import { onClient } from '../../src/db/database.js';
import { directoryApi } from '../../src/directory/index.js';
import { InvalidInputError, NotFoundError, RefusedError } from '../../src/errors.js';
import { useDirectory } from './database.js';

const { db, pool, directory } = await useDirectory();
const PAST = new Date('2001-01-01');

beforeEach(async () => {
  await directory.createAdHocUser({ name: 'Buyer', displayName: 'The buyer', emailAddress: 'buyer@example.com' });
  await directory.createAdHocUser({ name: 'Économe', manager: 'buyer' });
  await directory.createAdHocRole({ roleName: 'PURCHASING', roleUsers: ['buyer', 'ÉCONOME'] });
});

describe('names', () => {
  test('keep their case, and match without regard to it in any script', async () => {
    const sql = 'select routeslip.role_name($1) as role, routeslip.user_name($2) as user';
    expect(await db.rows(sql, [' purchasing ', 'éCONOME'.normalize('NFD')])).toEqual([
      { role: 'PURCHASING', user: 'Économe' },
    ]);
  });

  test('an unknown one is named, with the choices', async () => {
    const error = await directory.getRoleUsers({ role: 'SALES' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NotFoundError);
    expect(error).toMatchObject({ code: 'WF_INVALID_ROLE', choices: ['Buyer', 'PURCHASING', 'SYSADMIN', 'Économe'] });
    expect(error.message).toContain('"SALES"');
  });

  test('a large directory is not listed', async () => {
    await directory.importCsv({ text: `name\n${Array.from({ length: 300 }, (_, n) => `U${n}`).join('\n')}` });
    const error = await directory.getUserRoles({ user: 'NOBODY' }).catch((thrown) => thrown);
    expect([error.code, error.choices]).toEqual(['WF_INVALID_USER', undefined]);
  });

  test('a role is refused where a user is needed', async () => {
    await expect(directory.getUserRoles({ user: 'purchasing' })).rejects.toMatchObject({
      code: 'WF_INVALID_USER',
      message: expect.stringContaining('"PURCHASING" is a role'),
      choices: ['Buyer', 'Économe'],
    });
  });

  test('SYSADMIN exists, and cannot be switched off', async () => {
    expect(await directory.getRoleInfo({ role: 'sysadmin' })).toMatchObject({ name: 'SYSADMIN', isUser: false });
    await expect(db.rows("update routeslip.role set status = 'INACTIVE'")).rejects.toThrow('sysadmin_stays');
  });
});

describe('queries', () => {
  test('D1, D12: a user is a member of itself and of its roles', async () => {
    expect(await directory.getRoleUsers({ role: 'purchasing' })).toEqual(['Buyer', 'Économe']);
    expect(await directory.getRoleUsers({ role: 'BUYER' })).toEqual(['Buyer']);
    expect(await directory.getUserRoles({ user: 'BUYER' })).toEqual(['Buyer', 'PURCHASING']);
  });

  test.each([
    ['buyer', 'purchasing', true],
    ['buyer', 'BUYER', true],
    ['buyer', 'SYSADMIN', false],
    ['PURCHASING', 'PURCHASING', false],
    ['nobody', 'nothing', false],
  ])('D12: isPerformer(%s, %s) is %s', async (user, role, expected) => {
    expect(await directory.isPerformer({ user, role })).toBe(expected);
  });

  test('D12: getRoleInfo gives the manager, and null for an unknown role', async () => {
    expect(await directory.getRoleInfo({ role: 'économe' })).toMatchObject({
      name: 'Économe',
      displayName: 'Économe',
      manager: 'Buyer',
      emailAddress: null,
      notificationPreference: 'MAILHTML',
    });
    expect(await directory.getRoleInfo({ role: 'NOBODY' })).toBeNull();
  });

  test.each([
    ["status = 'INACTIVE'", 'is not active: its status is INACTIVE'],
    ["expire_at = now() - interval '1 second'", 'has expired'],
    ["start_at = now() + interval '1 day'", 'is not active yet'],
  ])('D5: with %s a user is in no role, and cannot be named', async (change, reason) => {
    await db.rows(`update routeslip.role set ${change} where name = 'Buyer'`);
    expect(await directory.getRoleUsers({ role: 'PURCHASING' })).toEqual(['Économe']);
    await expect(directory.getRoleUsers({ role: 'BUYER' })).rejects.toThrow(`"Buyer" ${reason}.`);
  });

  test('D5: an expired membership does not count', async () => {
    await db.rows("update routeslip.membership set expire_at = $1 where user_name = 'Buyer'", [PAST]);
    expect(await directory.getUserRoles({ user: 'BUYER' })).toEqual(['Buyer']);
  });
});

describe('ad hoc users and roles', () => {
  test('D15: a missing name is made up', async () => {
    const user = await directory.createAdHocUser();
    const role = await directory.createAdHocRole({ roleDisplayName: 'Reviewers', roleUsers: [user.name] });
    expect(user).toEqual({ name: expect.stringMatching(/^~WF_ADHOC-\d+$/), displayName: user.name });
    expect(role.roleDisplayName).toBe('Reviewers');
    expect(await directory.getRoleUsers({ role: role.roleName })).toEqual([user.name]);
  });

  test('D15: users and roles share their names', async () => {
    await expect(directory.createAdHocUser({ name: 'purchasing' })).rejects.toMatchObject({ code: 'WF_DUP_USER' });
    await expect(directory.createAdHocRole({ roleName: 'BUYER' })).rejects.toBeInstanceOf(RefusedError);
  });

  test('D16: a text is split on commas or spaces, and a repeat changes nothing', async () => {
    await directory.addUsersToAdHocRole({ roleName: 'sysadmin', roleUsers: 'buyer, économe BUYER' });
    expect(await directory.getRoleUsers({ role: 'SYSADMIN' })).toEqual(['Buyer', 'Économe']);
  });

  test('D16: one unknown user refuses the whole call', async () => {
    const roleUsers = ['Buyer', 'GHOST'];
    await expect(directory.addUsersToAdHocRole({ roleName: 'SYSADMIN', roleUsers })).rejects.toThrow('"GHOST"');
    await expect(directory.createAdHocRole({ roleName: 'NEW', roleUsers })).rejects.toThrow('"GHOST"');
    expect(await directory.getRoleUsers({ role: 'SYSADMIN' })).toEqual([]);
    expect(await directory.getRoleInfo({ role: 'NEW' })).toBeNull();
  });

  test('D1: a user cannot have members', async () => {
    await expect(directory.addUsersToAdHocRole({ roleName: 'Buyer', roleUsers: 'Économe' })).rejects.toThrow(
      'is a user',
    );
  });

  test.each([
    [{ name: 'x'.repeat(321) }, 'WF_ROLENAME_TOO_LONG'],
    [{ emailAddress: 'a@example.com\r\nBcc: b@example.com' }, 'WF_INVALID_EMAIL'],
    [{ displayName: 'A\nB' }, 'WFENG_INVALID_ARGUMENT'],
    [{ notificationPreference: 'PIGEON' }, 'WF_INVALID_NTF_PREF'],
    [{ status: 'GONE' }, 'WF_INVALID_ROLE_STATUS'],
    [{ expirationDate: 'soon' }, 'WFENG_INVALID_ARGUMENT'],
  ])('D22: wrong details %# give a typed error', async (details, code) => {
    const error = await directory.createAdHocUser(details).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InvalidInputError);
    expect(error.code).toBe(code);
  });

  test("the caller's rollback undoes them, and imports too", async () => {
    const client = await pool.connect();
    await client.query('begin');
    const joined = directoryApi(onClient(client));
    await joined.createAdHocUser({ name: 'TEMP' });
    await joined.importCsv({ text: 'name,roles\nTEMP,A' });
    await joined.importCsv({ text: 'name,roles\nTEMP,B' });
    expect(await joined.getUserRoles({ user: 'TEMP' })).toEqual(['B', 'TEMP']);
    await client.query('rollback');
    client.release();
    expect(await directory.getRoleInfo({ role: 'TEMP' })).toBeNull();
  });
});
