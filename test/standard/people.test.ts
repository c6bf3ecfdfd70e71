import { describe, expect, test } from 'vitest';
import { createStack } from '../support/stack.js';

const { wf, load, launch, newItem, node, nodes, answer, notifications, finished, transaction } = await createStack();

let types = 0;

/** Each test has its own item type, and so its own counts of who was asked. */
async function define(...nodeLines) {
  const itemType = `TYPE${++types}`;
  await load(`
itemType: ${itemType}
attributes: { WHO: { type: role, default: APPROVERS }, WHAT: text, ALL: { lookup: WFSTD_YES_NO } }
messages:
  ASK: { subject: Agree?, result: WFSTD_APPROVAL }
  TELL: { subject: For your information }
activities:
  ASK_ANY: { function: WF_STANDARD.NOTIFY, result: WFSTD_APPROVAL, params: { MESSAGE: text, EXPANDROLES: text } }
processes:
  MAIN:
    nodes:
${nodeLines.map((line) => `      ${line}`).join('\n')}
      END: { end: true }
`);
  return itemType;
}

const recipients = async (item) => (await notifications(item)).map(({ recipient }) => recipient);

describe('S18 Role Resolution', () => {
  const resolving = (method) =>
    define(
      'START: { start: true, next: PICK }',
      `PICK: { activity: ROLE_RESOLUTION, params: { METHOD: ${method} }, next: ASK }`,
      'ASK: { message: ASK, performer: { attribute: WHO }, on: { APPROVED: END, REJECTED: PICK } }',
    );

  async function launchSeveral(itemType, count) {
    const items = [];
    while (items.length < count) items.push(await launch(itemType));
    return items;
  }
  const asked = async (items) => (await Promise.all(items.map(recipients))).flat();

  test('Load Balance picks whoever has the fewest open from this node', async () => {
    const itemType = await resolving('LOAD_BALANCE');
    const first = await launchSeveral(itemType, 3);
    expect(await asked(first)).toEqual(['AUDITOR', 'DEPUTY', 'MANAGER']);
    await answer(first[1], 'APPROVED');
    await launch(await resolving('LOAD_BALANCE'), { attributes: { WHO: 'DEPUTY' } });
    expect(await asked(await launchSeveral(itemType, 2))).toEqual(['DEPUTY', 'AUDITOR']);
  });

  test('Round Robin picks whoever has gone longest without, on each lap of a loop too', async () => {
    const item = await launch(await resolving('ROUND_ROBIN'));
    for (let lap = 0; lap < 3; lap++) await answer(item, 'REJECTED');
    expect(await recipients(item)).toEqual(['AUDITOR', 'DEPUTY', 'MANAGER', 'AUDITOR']);
    expect(await node(item, 'ASK')).toMatchObject({ assignedUser: 'AUDITOR' });
  });

  test.each(['LOAD_BALANCE', 'ROUND_ROBIN'])('%s shares out evenly the items that arrive at once', async (method) => {
    const itemType = await resolving(method);
    const items = Array.from({ length: 18 }, () => newItem(itemType));
    await transaction(async (client) => {
      for (const item of items) await wf.using(client).engine.launchProcess(item);
    });
    for (const item of items) await wf.engine.settled(item);
    expect((await asked(items)).sort()).toEqual(
      ['AUDITOR', 'DEPUTY', 'MANAGER'].flatMap((user) => Array(6).fill(user)),
    );
  });

  test('a role that was assigned to the node is the one resolved', async () => {
    const item = newItem(await resolving('ROUND_ROBIN'));
    await wf.engine.createProcess(item);
    await wf.engine.assignActivity({ ...item, activity: 'ASK', performer: 'SYSADMIN' });
    await wf.engine.startProcess(item);
    await wf.engine.settled(item);
    expect(await recipients(item)).toEqual(['ADMINISTRATOR']);
  });

  test('it passes over an owner who may not answer', async () => {
    const itemType = await define(
      'PICK: { start: true, activity: ROLE_RESOLUTION, next: ASK }',
      'ASK: { message: ASK, performer: APPROVERS, excludeOwner: true, next: END }',
    );
    expect(await recipients(await launch(itemType, { owner: 'AUDITOR' }))).toEqual(['DEPUTY']);
  });

  test('it works before a Notify', async () => {
    const itemType = await define(
      'PICK: { start: true, activity: ROLE_RESOLUTION, next: TELL }',
      'TELL: { activity: NOTIFY, params: { MESSAGE: TELL, PERFORMER: APPROVERS }, next: END }',
    );
    expect(await asked(await launchSeveral(itemType, 2))).toEqual(['AUDITOR', 'DEPUTY']);
  });

  test('it fails without a notification, a performer or a member', async () => {
    const failure = async (...how) => (await node(await launch(...how), 'PICK')).error.message;
    const itemType = await resolving('LOAD_BALANCE');
    await wf.directory.createAdHocRole({ roleName: 'NOBODY' });
    expect(await failure(await define('PICK: { start: true, activity: ROLE_RESOLUTION, next: END }'))).toBe(
      'PICK must lead straight to a notification.',
    );
    expect(await failure(itemType, { attributes: { WHO: null } })).toBe('ASK has no performer to pick a member of.');
    expect(await failure(itemType, { attributes: { WHO: 'NOBODY' } })).toBe(
      'Role NOBODY, the performer of ASK, has no members to pick from.',
    );
  });
});

describe('S19 Notify', () => {
  const params = '{ MESSAGE: { attribute: WHAT }, PERFORMER: { attribute: WHO }, EXPANDROLES: { attribute: ALL } }';
  const telling = () => define(`SEND: { start: true, activity: NOTIFY, params: ${params}, next: END }`);
  const asking = (more) =>
    define(
      `SEND: { start: true, activity: ASK_ANY, performer: APPROVERS, params: { MESSAGE: ASK, EXPANDROLES: Y }, ${more} }`,
    );

  test('it sends the message that an attribute names, and goes on', async () => {
    const item = await launch(await telling(), { attributes: { WHAT: 'tell' } });
    const sent = await notifications(item);
    expect(sent).toMatchObject([{ message: 'TELL', recipient: 'APPROVERS', status: 'OPEN' }]);
    expect(await node(item, 'SEND')).toMatchObject({ status: 'COMPLETE', nid: sent[0].nid, assignedUser: 'APPROVERS' });
  });

  test('Expand Roles gives each member a copy', async () => {
    const item = await launch(await telling(), { attributes: { WHAT: 'TELL', ALL: 'Y' } });
    expect(await recipients(item)).toEqual(['AUDITOR', 'DEPUTY', 'MANAGER']);
  });

  test('a copy with a result type takes the first response', async () => {
    const item = await launch(await asking('next: END'));
    await answer(item, 'REJECTED');
    expect(await nodes(item)).toMatchObject({ SEND: 'COMPLETE:REJECTED', END: 'COMPLETE' });
    expect((await notifications(item)).map(({ status }) => status)).toEqual(['CLOSED', 'CANCELED', 'CANCELED']);
  });

  test('such a copy can time out', async () => {
    const item = await launch(await asking('timeout: 100ms, on: { timeout: END }'));
    await finished(item);
    expect((await notifications(item)).map(({ status }) => status)).toEqual(Array(3).fill('CANCELED'));
  });

  test.each([
    [{ WHAT: null }, 'MESSAGE takes the name of a message, and is empty.'],
    [{ WHAT: 'NONE' }, 'has no message "NONE". Choose from: ASK, TELL.'],
    [{ WHAT: 'ASK' }, 'MESSAGE: ASK asks for a result, and SEND has no result type.'],
    [{ WHAT: 'TELL', WHO: null }, 'PERFORMER: SEND has no performer.'],
  ])('%j fails on the node, and sends nothing', async (attributes, message) => {
    const item = await launch(await telling(), { attributes });
    expect((await node(item, 'SEND')).error.message).toContain(message);
    expect(await notifications(item)).toEqual([]);
  });
});
