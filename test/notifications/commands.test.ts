import { expect, test } from 'vitest';
import { commandLine } from '../cli/routeslip.js';
import { createStack } from '../support/stack.js';
import { asking } from './support.js';

const { wf, settings, load } = await createStack({ worker: false });
await load(asking('T', 'performer: MANAGER'));
const routeslip = commandLine(settings);

test("a vacation rule, a proxy and a leaver's work, from the command line", async () => {
  expect(await routeslip.text('vacation', 'add', 'manager', 'delegate', 'deputy')).toContain('delegate to DEPUTY');
  const nid = await wf.notifications.send({ role: 'MANAGER', itemType: 'T', message: 'ASK' });
  expect(await routeslip.text('notifications', 'hand-over', 'DEPUTY', 'AUDITOR')).toContain('to AUDITOR: 1.');
  await routeslip.text('proxy', 'grant', 'AUDITOR', 'CLERK', 'T');
  const history = await routeslip.text('notifications', 'transfer', String(nid), 'SYSADMIN', '--as', 'CLERK');
  expect(history).toMatch(/DELEGATE \(rule\) +MANAGER +DEPUTY.*TRANSFER \(handover\).*CLERK for AUDITOR +SYSADMIN/s);
});
