import { beforeEach, describe, expect, test } from 'vitest';
import { useDirectory } from './database.js';

const { db, directory } = await useDirectory();
const [PAST, FUTURE] = [new Date('2001-01-01'), new Date('2101-01-01')];

const info = (role) => directory.getRoleInfo2({ role });
const members = (role) => directory.getRoleUsers({ role });

beforeEach(async () => {
  await db.rows('delete from routeslip.preference');
  await directory.importCsv({ text: 'name,manager\nCLERK,HEAD\nHEAD,CHIEF\nCHIEF,' });
  await directory.createAdHocRole({ roleName: 'TEAM', roleUsers: 'CLERK HEAD' });
});

describe('ad hoc users and roles', () => {
  test('D3, D8, D13, D14: every detail is stored, under the local source', async () => {
    const details = {
      language: 'GERMAN',
      territory: 'AUSTRIA',
      fax: '1',
      notificationPreference: 'QUERY',
      expirationDate: FUTURE,
      parentOrigSystem: 'HR',
      parentOrigSystemId: '7',
      ownerTag: 'PO',
    };
    await directory.createAdHocUser({
      name: 'U',
      description: 'A guest',
      emailAddress: 'a@example.com;b@example.com',
      ...details,
    });
    await directory.createAdHocRole({ roleName: 'R', roleDescription: 'Guests', ...details });
    expect(await info('U')).toMatchObject({
      ...details,
      description: 'A guest',
      emailAddress: 'a@example.com, b@example.com',
      origSystem: 'WF_LOCAL_USERS',
    });
    expect(await info('R')).toMatchObject({ ...details, description: 'Guests', origSystem: 'WF_LOCAL_ROLES' });
  });

  test('D16: every unknown member is named, and can be skipped', async () => {
    const roleUsers = ['GHOST', 'chief', 'TEAM', 'GHOST'];
    await expect(directory.addUsersToAdHocRole({ roleName: 'TEAM', roleUsers })).rejects.toThrow('"GHOST", "TEAM".');
    const { skipped } = await directory.createAdHocRole({ roleName: 'NEW', roleUsers, skipUnknown: true });
    expect([skipped, await members('NEW')]).toEqual([['GHOST', 'TEAM'], ['CHIEF']]);
  });

  test('D5: a membership counts between its dates, and adding it again revives it', async () => {
    await directory.addUsersToAdHocRole({ roleName: 'TEAM', roleUsers: 'CHIEF', startDate: FUTURE });
    await directory.addUsersToAdHocRole({ roleName: 'TEAM', roleUsers: 'HEAD', expirationDate: PAST });
    expect(await members('TEAM')).toEqual(['CLERK']);
    await directory.addUsersToAdHocRole({ roleName: 'TEAM', roleUsers: 'HEAD' });
    expect(await members('TEAM')).toEqual(['CLERK', 'HEAD']);
  });

  test('D17: no list removes everybody, and an empty one nobody', async () => {
    await directory.removeUsersFromAdHocRole({ roleName: 'TEAM', roleUsers: [] });
    await directory.removeUsersFromAdHocRole({ roleName: 'TEAM', roleUsers: 'clerk' });
    await expect(directory.removeUsersFromAdHocRole({ roleName: 'TEAM', roleUsers: 'HEAD,GHOST' })).rejects.toThrow(
      '"GHOST"',
    );
    expect(await members('TEAM')).toEqual(['HEAD']);
    await directory.removeUsersFromAdHocRole({ roleName: 'TEAM' });
    expect(await members('TEAM')).toEqual([]);
  });

  test('D7, D12, D18: only ACTIVE is active, only users take leave, and no status means ACTIVE', async () => {
    const role = 'CLERK';
    const seen = () =>
      Promise.all([
        directory.userActive({ user: role }),
        directory.getRoleDisplayName({ role }),
        directory.getRoleDisplayName2({ role }),
      ]);
    await directory.setAdHocUserStatus({ userName: role, status: 'EXTLEAVE' });
    expect(await seen()).toEqual([false, null, role]);
    await directory.setAdHocUserStatus({ userName: role });
    expect(await seen()).toEqual([true, role, role]);
    await expect(directory.setAdHocRoleStatus({ roleName: 'TEAM', status: 'EXTLEAVE' })).rejects.toMatchObject({
      code: 'WF_INVALID_ROLE_STATUS',
    });
    await expect(directory.setAdHocRoleStatus({ roleName: 'SYSADMIN', status: 'INACTIVE' })).rejects.toThrow(
      'must stay active',
    );
  });

  test('D19: no date means now', async () => {
    await directory.setAdHocRoleExpiration({ roleName: 'TEAM', expirationDate: null });
    expect(await info('TEAM')).toBeNull();
    await directory.setAdHocRoleExpiration({ roleName: 'TEAM', expirationDate: 'never' });
    expect(await info('TEAM')).toMatchObject({ expirationDate: null });
  });

  test('D20: null leaves a field, and an empty text clears it', async () => {
    await directory.setAdHocRoleAttr({
      roleName: 'TEAM',
      displayName: 'The team',
      emailAddress: 't@example.com',
      fax: '1',
    });
    await directory.setAdHocRoleAttr({ roleName: 'TEAM', displayName: null, fax: '' });
    expect(await info('TEAM')).toMatchObject({ displayName: 'The team', emailAddress: 't@example.com', fax: null });
    await expect(directory.setAdHocUserAttr({ userName: 'TEAM', fax: '2' })).rejects.toThrow('is a role');
  });
});

describe('managers', () => {
  test('one who is not active is passed over, and a leaver still has one', async () => {
    await directory.setAdHocUserStatus({ userName: 'HEAD', status: 'INACTIVE' });
    const managers = await Promise.all(['clerk', 'head', 'chief'].map((user) => directory.getManager({ user })));
    expect(managers).toEqual(['CHIEF', 'CHIEF', null]);
  });

  test('a cycle is refused, from a call or a file', async () => {
    await expect(directory.setAdHocUserAttr({ userName: 'CHIEF', manager: 'clerk' })).rejects.toThrow(
      'CHIEF > CLERK > HEAD > CHIEF',
    );
    await expect(directory.setAdHocUserAttr({ userName: 'CHIEF', manager: 'chief' })).rejects.toThrow('CHIEF > CHIEF');
    await expect(directory.importCsv({ text: 'name,manager\nA,B\nB,A\nC,A\nCHIEF,CLERK' })).rejects.toThrow(
      /2 problems:\nCSV:2: .* A > B > A.\nCSV:5: .* CHIEF > CLERK > HEAD > CHIEF.$/,
    );
    expect([await info('A'), (await info('CHIEF')).manager]).toEqual([null, null]);
  });
});

test('an import tells its progress', async () => {
  const steps = [];
  await directory.importCsv({ text: 'name\nA\nB', onProgress: (progress) => steps.push(progress) });
  expect(steps).toEqual(
    expect.arrayContaining([{ step: 'Sending users', done: 2, total: 2 }, { step: 'Adding users' }]),
  );
});

test("D6, D32: a user's own preference wins, and the others follow the installation's", async () => {
  const prefs = (name) =>
    Promise.all(['CLERK', 'HEAD', '-WF_DEFAULT-'].map((user) => directory.getPref({ user, name })));
  expect([await prefs('MAILTYPE'), await prefs('DMHOME')]).toEqual([Array(3).fill('MAILHTML'), Array(3).fill(null)]);
  for (const [name, own, usual] of [
    ['mailtype', 'MAILHTML', 'SUMMARY'],
    ['LANGUAGE', 'FRENCH', 'DUTCH'],
    ['DATEFORMAT', 'YYYY', 'DD'],
  ]) {
    await directory.setPref({ user: 'clerk', name, value: own });
    await directory.setPref({ name, value: usual });
    expect(await prefs(name)).toEqual([own, usual, usual]);
  }
  await directory.setPref({ user: 'CLERK', name: 'LANGUAGE', value: null });
  await directory.createAdHocUser({ name: 'NEW' });
  expect(await Promise.all(['CLERK', 'HEAD', 'NEW'].map(info))).toMatchObject(
    ['MAILHTML', 'SUMMARY', 'SUMMARY'].map((notificationPreference) => ({ notificationPreference, language: 'DUTCH' })),
  );
  await expect(directory.setPref({ name: 'MAILTYPE', value: 'PIGEON' })).rejects.toMatchObject({
    code: 'WF_INVALID_NTF_PREF',
  });
  await expect(directory.getPref({ name: 'COLOUR' })).rejects.toThrow('Choose from: MAILTYPE');
});

test('a password is stored as a salted hash, and holds only for its active user', async () => {
  const password = 'crème brûlée';
  const verify = (user, given = password) => directory.verifyPassword({ user, password: given });
  await Promise.all(['CLERK', 'HEAD'].map((user) => directory.setPassword({ user, password })));
  const hashes = (await db.rows('select distinct hash from routeslip.password')).map(({ hash }) => hash.slice(0, 22));
  expect(hashes).toEqual(Array(2).fill('$scrypt$ln=15,r=8,p=3$'));
  await directory.setAdHocUserStatus({ userName: 'HEAD', status: 'INACTIVE' });
  const tries = [
    verify('clerk', password.normalize('NFD')),
    verify('CLERK', 'Crème brûlée'),
    verify('HEAD'),
    verify('CHIEF', ''),
  ];
  expect(await Promise.all(tries)).toEqual([true, false, false, false]);
  await directory.setPassword({ user: 'CLERK', password: null });
  expect(await verify('CLERK')).toBe(false);
  await expect(directory.setPassword({ user: 'CLERK', password: 'short' })).rejects.toThrow('from 8 to 1024');
  await expect(directory.setPassword({ user: 'GHOST', password: null })).rejects.toThrow('"GHOST"');
});

describe('local synchronization', () => {
  const key = { origSystem: 'PER', origSystemId: 9 };
  const propagate = (attributes, more = {}) =>
    directory.propagateUser({ ...key, attributes: { USER_NAME: 'HIRED', ...attributes }, ...more });
  beforeEach(() =>
    propagate({ displayname: 'New hire', MAIL: 'hired@example.com', manager: 'head', preferredLanguage: 'DANISH' }),
  );

  test('D2, D12, D26: the source key finds the user or role, whatever its name has become', async () => {
    expect(await propagate({ USER_NAME: 'PER:9', sn: 'Hire' })).toEqual({ outcome: 'updated', ignored: ['sn'] });
    await directory.propagateRole({ ...key, attributes: { USER_NAME: 'POSITION' } });
    expect(await directory.getUserName(key)).toEqual({ name: 'PER:9', displayName: 'New hire' });
    expect(await directory.getRoleName(key)).toMatchObject({ name: 'POSITION' });
    await propagate({ orclWFOrigSystem: 'FND_USR', orclWFOrigSystemID: 12345678901234567890n });
    expect([await directory.getUserName(key), (await info('HIRED')).origSystemId]).toEqual([
      null,
      '12345678901234567890',
    ]);
    await expect(propagate({})).rejects.toMatchObject({ code: 'WF_DUP_USER' });
  });

  test('D27, D28: what is absent stays, unless WFSYNCH_OVERWRITE clears it', async () => {
    await expect(propagate({ USER_NAME: null })).rejects.toThrow('USER_NAME is missing');
    await expect(propagate({ ExpirationDate: '2030-02-30' })).rejects.toThrow('takes a date');
    await propagate({ mail: null, ExpirationDate: '2101-01-01' });
    expect(await info('HIRED')).toMatchObject({
      emailAddress: 'hired@example.com',
      manager: 'HEAD',
      expirationDate: FUTURE,
    });
    await propagate({ WFSYNCH_OVERWRITE: 'TRUE' });
    expect(await info('HIRED')).toMatchObject({
      displayName: 'New hire',
      emailAddress: null,
      language: null,
      expirationDate: null,
    });
  });

  test('D28: DELETE expires the user unless a date is given, and UpdateOnly never inserts', async () => {
    await propagate({ DELETE: 'TRUE' });
    expect([await info('HIRED'), await directory.getRoleDisplayName2({ role: 'HIRED' })]).toEqual([null, 'New hire']);
    await propagate({ DELETE: true }, { expirationDate: FUTURE });
    expect(await info('HIRED')).toMatchObject({ status: 'INACTIVE', expirationDate: FUTURE });
    expect(await propagate({ USER_NAME: 'X', UpdateOnly: 'TRUE' }, { origSystemId: 10 })).toMatchObject({
      outcome: 'skipped',
    });
    expect(await info('X')).toBeNull();
  });

  test('D29: a date ends a membership, and only overwrite clears it', async () => {
    const isMemberAfter = async (fields) => {
      await directory.propagateUserRole({ userName: 'hired', roleName: 'team', ...fields });
      return directory.isPerformer({ user: 'HIRED', role: 'TEAM' });
    };
    expect(await isMemberAfter({})).toBe(true);
    expect(await isMemberAfter({ expirationDate: PAST })).toBe(false);
    expect(await isMemberAfter({})).toBe(false);
    expect(await isMemberAfter({ overwrite: true })).toBe(true);
  });
});
