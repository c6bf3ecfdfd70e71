import { createTestKit } from 'routeslip/testing';
import { expect, test } from 'vitest';
import functions from '../../definitions/functions.js';

const LIMITS = { TEAM_LEAD: 1000, DEPARTMENT_HEAD: 10_000, FINANCE_DIRECTOR: 250_000 };

const kit = await createTestKit({ files: ['definitions/requisition.yaml'], functions, users: 'definitions/users.csv' });

/** Launches with the sample's real functions, on a database that knows the limits and notes what is reserved. */
async function launch(amount) {
  const reserved = [];
  async function query(sql, values) {
    if (sql.includes('approval_limit')) return { rowCount: Number(LIMITS[values[0]] >= Number(values[1])) };
    if (sql.includes('funds_reserved')) reserved.push(values[1]);
    return { rows: [{ order_number: '5001' }] };
  }
  return { item: await kit.launch({ attributes: { AMOUNT: amount }, db: { query } }), reserved };
}

test('a requisition climbs until someone has the authority', async () => {
  const { item } = await launch(2500);
  await item.respond('ASK_APPROVER', 'APPROVED', { responder: 'TEAM_LEAD' });
  await item.respond('ASK_APPROVER', 'APPROVED', { responder: 'DEPARTMENT_HEAD', attributes: { NOTE: 'Enjoy.' } });

  expect([item.status, item.result]).toEqual(['COMPLETE', 'APPROVED']);
  expect(item.notifications.at(-1)).toMatchObject({
    recipient: 'CLERK',
    body: 'Head of department approved your requisition, and it is now order 5001. Enjoy.',
  });
});

test('a rejection releases the funds', async () => {
  const { item, reserved } = await launch(50);
  await item.respond('ASK_APPROVER', 'REJECTED');
  expect(reserved).toEqual([true, false]);
  expect(item.path.slice(-3)).toEqual(['RELEASE_FUNDS', 'TELL_REFUSED', 'REFUSED']);
});

test('an approver is reminded after two days, and then daily', async () => {
  const { item } = await launch(50);
  await item.advance('47h');
  expect(item.waiting).toEqual(['ASK_APPROVER']);
  await item.advance({ days: 3 });
  expect(item.notifications.map(({ message, status }) => `${message} ${status}`)).toEqual([
    'ASK CANCELED',
    'REMIND CANCELED',
    'REMIND CANCELED',
    'REMIND OPEN',
  ]);
});

test('stand-ins need no database', async () => {
  const standIns = {
    'requisition.checkAuthority': ['N', 'N', 'N'],
    RECORD: null,
    RESERVE_FUNDS: null,
    RELEASE_FUNDS: null,
  };
  const item = await kit.launch({ standIns });
  for (const _ of Object.keys(LIMITS)) await item.respond('ASK_APPROVER', 'APPROVED');
  expect([item.result, item.attributes.APPROVER]).toEqual(['REJECTED', 'FINANCE_DIRECTOR']);
});
