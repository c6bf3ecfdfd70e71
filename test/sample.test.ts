import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import functions from '../definitions/functions.js';
import { createStack } from './support/stack.js';

const { wf, sql, launch, answer, notifications, nodes, load } = await createStack({ functions });
await sql(await readFile('definitions/setup.sql', 'utf8'));
await wf.directory.importCsv({ file: 'definitions/users.csv' });
const { warnings } = await wf.definitions.load({ files: ['definitions/requisition.yaml'] });

const stored = async ({ itemKey }) => (await sql('select * from purchasing.requisition where key = $1', [itemKey]))[0];

test('the sample loads without a warning', () => {
  expect(warnings).toEqual([]);
});

test('a requisition climbs until someone has the authority', async () => {
  const item = await launch('REQUISITION', { attributes: { AMOUNT: '2500.50', DESCRIPTION: 'Two laptops' } });
  expect(await nodes(item)).toMatchObject({ FUNDED_AND_APPROVED: 'WAITING', ASK_APPROVER: 'NOTIFIED' });
  expect(await stored(item)).toMatchObject({ amount: '2500.50', funds_reserved: true, order_number: null });

  expect(await answer(item, 'APPROVED')).toEqual({ status: 'ACTIVE', result: null });
  expect(await answer(item, 'APPROVED', { attributes: { NOTE: 'Enjoy.' } })).toEqual({
    status: 'COMPLETE',
    result: 'APPROVED',
  });

  const sent = await notifications(item);
  expect(sent.map(({ recipient, status, subject }) => [recipient, status, subject])).toEqual([
    ['TEAM_LEAD', 'CLOSED', 'Approve Two laptops for 2500.50?'],
    ['DEPARTMENT_HEAD', 'CLOSED', 'Approve Two laptops for 2500.50?'],
    ['CLERK', 'OPEN', 'Ordered: Two laptops'],
  ]);
  const { order_number } = await stored(item);
  expect(await wf.notifications.getBody(sent[2])).toBe(
    `Head of department approved your requisition, and it is now order ${order_number}. Enjoy.`,
  );
});

test('a rejection releases the funds', async () => {
  const item = await launch('REQUISITION');
  expect(await answer(item, 'REJECTED')).toEqual({ status: 'COMPLETE', result: 'REJECTED' });
  expect(await stored(item)).toMatchObject({ funds_reserved: false, order_number: null });
  expect(await nodes(item)).toMatchObject({ FUNDED_AND_APPROVED: 'COMPLETE:#FORCE' });
});

test("an amount beyond everyone's authority is refused at the top", async () => {
  const item = await launch('REQUISITION', { attributes: { AMOUNT: 1_000_000 } });
  await answer(item, 'APPROVED');
  await answer(item, 'APPROVED');
  expect(await answer(item, 'APPROVED')).toEqual({ status: 'COMPLETE', result: 'REJECTED' });
});

test('an approver who does not answer is reminded, and can answer the reminder', async () => {
  await load((await readFile('definitions/requisition.yaml', 'utf8')).replace('timeout: 2d', 'timeout: 1s'));
  const item = await launch('REQUISITION');
  await expect
    .poll(() => notifications(item))
    .toMatchObject([
      { message: 'ASK', status: 'CANCELED' },
      { message: 'REMIND', status: 'OPEN', recipient: 'TEAM_LEAD' },
    ]);
  expect(await answer(item, 'APPROVED')).toEqual({ status: 'COMPLETE', result: 'APPROVED' });
});
