import { readFile } from 'node:fs/promises';
import { createTestKit } from 'routeslip/testing';
import { expect, test } from 'vitest';
import sample from '../../definitions/functions.js';
import { DEFAULT_SETTINGS } from '../../src/simulator/item.js';
import { definition, voting } from '../simulator/support.js';
import { createStack } from '../support/stack.js';

// The same moves are made on the real engine and in the kit, and each must leave the same item or the same refusal.

const TEXT = definition(
  `
    BOOK: { start: true, function: t.book, next: [ASK, HOLD] }
    ASK: { message: ASK, function: t.check, performer: APPROVERS, on: { APPROVED: BOTH, REJECTED: BOOK } }
    HOLD: { activity: BLOCK, next: BOTH }
    BOTH: { activity: AND, next: RISKY }
    RISKY: { function: t.risky, result: WFSTD_YES_NO, on: { Y: VOTE } }
    VOTE: { activity: POLL, performer: APPROVERS, on: { APPROVED: TELL, default: NO } }
    TELL: { message: FYI, performer: { attribute: BOSS }, next: YES }`,
  { more: voting({ APPROVED: 50, VOTING_OPTION: 'TALLY_ON_EVERY_VOTE' }) },
);

const adding =
  (amount) =>
  ({ attributes }) =>
    attributes.set('AMOUNT', Number(attributes.get('AMOUNT')) + amount);
const functions = {
  ...sample,
  't.book': { run: adding(10), cancel: adding(-1), skip: () => '#NOSKIP' },
  't.check': {
    validate: ({ notification }) => (notification.comment === 'veto' ? 'ERROR:Not like that.' : undefined),
    respond: ({ notification, attributes }) => attributes.set('BOSS', notification.responder.toLowerCase()),
  },
  't.risky': ({ attributes }) => {
    attributes.set('AMOUNT', 0);
    attributes.set('BOSS', attributes.get('NOTE'));
    return attributes.get('NOTE') ? 'Y' : 'N';
  },
};

const stack = await createStack({ functions });
const { wf } = stack;
await stack.sql(await readFile('definitions/setup.sql', 'utf8'));
await wf.directory.importCsv({ file: 'definitions/users.csv' });
const definitions = { files: ['definitions/requisition.yaml'], sources: [{ name: 't.yaml', text: TEXT }] };
await wf.definitions.load(definitions);

const users = await stack.sql(`
  select name, display_name as "displayName", manager,
    array(select role_name from routeslip.membership where user_name = name) as roles
  from routeslip.role where is_user`);
const kit = await createTestKit({ ...definitions, functions, users, db: stack.pool });

const latest = (visits) =>
  Object.fromEntries(visits.map(({ process, label, status, result }) => [`${process}:${label}`, [status, result]]));
const mail = ({ recipient, subject, status, result, responder, priority, attributes }) => ({
  recipient,
  subject,
  status,
  result,
  responder,
  priority,
  attributes,
});
const refusal = (promise) =>
  promise.then(
    () => null,
    ({ code }) => code,
  );

async function expectAgreement(itemType, attributes, moves) {
  const id = await stack.launch(itemType, { attributes });
  const item = await kit.launch({ itemType, attributes, itemKey: `kit-${id.itemKey}` });
  const refusals = [];
  for (const [move, target, result, options] of moves) {
    const sent = await stack.notifications(id);
    const node = { ...id, activity: target, result };
    const real = {
      respond: () => wf.notifications.respond({ nid: sent[target - 1].nid, result, ...options }),
      complete: () => wf.engine.completeActivity(node),
      retry: () => wf.engine.handleError({ ...node, command: 'RETRY' }),
      skip: () => wf.engine.handleError({ ...node, command: 'SKIP' }),
      abort: () => wf.engine.abortProcess(id),
    };
    const refused = await refusal(real[move]().then(() => wf.engine.settled(id)));
    expect(await refusal(item[move](target, result, options)), `${move} ${target}`).toBe(refused);
    refusals.push(refused);

    const stored = await wf.engine.getItem(id);
    const notifications = await Promise.all((await stack.notifications(id)).map(wf.notifications.getInfo));
    const visits = stored.activities.filter(({ process }) => process);
    expect([item.status, item.result]).toEqual([stored.status, stored.result]);
    expect(item.attributes).toEqual(stored.attributes);
    expect(latest(item.steps)).toMatchObject(latest(visits));
    expect(item.notifications.map(mail)).toEqual(notifications.map(mail));
    expect(item.errors.map(({ name }) => name)).toEqual(
      stored.activities.flatMap(({ status, error }) => (status === 'ERROR' ? error.name : [])),
    );
  }
  return { item, refusals: refusals.filter(Boolean) };
}

const as = (responder, more = {}) => ({ responder, ...more });

test('the settings are those of a new installation', async () => {
  expect(await wf.engine.configure()).toMatchObject(DEFAULT_SETTINGS);
});

test('the sample, with each kind of wrong response', async () => {
  const { item, refusals } = await expectAgreement('REQUISITION', { AMOUNT: '2500.50', REQUESTER: 'clerk' }, [
    ['respond', 1, 'APPROVED', as('CLERK')],
    ['respond', 1, 'APPROVED', as('NOBODY')],
    ['respond', 1, 'MAYBE', as('TEAM_LEAD')],
    ['respond', 1, 'APPROVED', as('TEAM_LEAD', { attributes: { AMOUNT: 1 } })],
    ['respond', 1, 'approve', as('team_lead')],
    ['respond', 1, 'APPROVED', as('TEAM_LEAD')],
    ['respond', 2, 'REJECTED', as('DEPARTMENT_HEAD', { attributes: { NOTE: 'Too dear.' } })],
  ]);
  expect(refusals).toEqual(['WFNTF_NOT_RECIPIENT', 'WF_INVALID_ROLE', 'WFENG_RESULT', 'WFNTF_ATTR', 'WFNTF_NID_OPEN']);
  expect(item.result).toBe('REJECTED');
});

test('a veto, a loop that cancels, a join, an error, a skip and a vote', async () => {
  const { item, refusals } = await expectAgreement('T', {}, [
    ['respond', 1, 'APPROVED', as('DEPUTY', { comment: 'veto' })],
    ['respond', 1, 'REJECTED', as('DEPUTY')],
    ['skip', 'BOOK'],
    ['complete', 'HOLD'],
    ['complete', 'HOLD'],
    ['respond', 2, 'APPROVED', as('MANAGER', { attributes: { NOTE: 'NOBODY' } })],
    ['skip', 'RISKY', 'MAYBE'],
    ['skip', 'RISKY', 'Y'],
    ['respond', 3, 'APPROVED', as('AUDITOR')],
    ['respond', 5, 'APPROVED', as('MANAGER')],
  ]);
  expect(refusals).toEqual(['WFNTF_REJECTED', 'WFENG_NOSKIP', 'WFENG_NOT_NOTIFIED', 'WFENG_RESULT']);
  expect([item.result, item.attributes.AMOUNT]).toEqual(['APPROVED', '119']);
});

test('getting stuck, a rewind and an abort', async () => {
  const { item } = await expectAgreement('T', {}, [
    ['respond', 1, 'APPROVED', as('DEPUTY')],
    ['complete', 'HOLD'],
    ['retry', 'ASK'],
    ['abort'],
  ]);
  expect(item.result).toBe('#FORCE');
});
