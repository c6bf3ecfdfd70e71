import { describe, expect, test } from 'vitest';
import { createStack, traced } from '../support/stack.js';
import { asking, codeOf, helpers, PEOPLE } from './support.js';

const hear = (mode) => async (context) => {
  const { nid, action } = context.notification;
  await traced(context, [mode, action?.channel, action?.user, action?.newRole].filter(Boolean).join(' '));
  if (mode === 'validate') await traced(context, await context.wf.notifications.getAttr({ nid, name: 'RESULT' }));
  return action?.newRole === 'CLERK' ? 'ERROR:Not the clerk.' : undefined;
};
const modes = ['validate', 'respond', 'run', 'forward', 'transfer'];
const stack = await createStack({
  functions: { 't.hear': Object.fromEntries(modes.map((mode) => [mode, hear(mode)])) },
});
const { wf, sql } = stack;
const { notifications: n } = wf;
const { story, mails, keyOf, newUsers } = helpers(stack);
await wf.directory.importCsv({ text: PEOPLE });
const WHO = 'performer: { attribute: WHO }';
await stack.load(
  asking('HOOK', `${WHO}, function: t.hear`),
  asking('LOOP', WHO).replace('REJECTED: NO }', 'REJECTED: ASK, timeout: NO }'),
  asking(
    'VOTE',
    `${WHO}, expandRoles: true, excludeOwner: true, function: WF_STANDARD.VOTEFORRESULTTYPE, params: { APPROVED: 50 }`,
  ),
  asking('BOSS', 'performer: { managerOf: owner }'),
  asking('BOSS_OF', 'performer: { managerOf: { attribute: WHO } }'),
  asking('GUARDED', `${WHO}, excludeOwner: true, commentRequired: REJECTED`),
  asking('REMIND', `${WHO}, remind: { after: 200ms, times: 2 }`),
  asking('ESCALATE', `${WHO}, function: t.hear, escalate: { after: 200ms, times: 3 }`),
  asking('HELD', `${WHO}, escalate: { after: 1s, to: DAN }`),
  asking('LATE', `${WHO}, timeout: 300ms`).replace('REJECTED: NO', 'default: NO, timeout: NO'),
  asking('SIGNED', WHO, { message: "'#WF_SIG_POLICY': { value: PSIG_ONLY }" }),
);

async function launch(itemType, who, owner = 'ANN') {
  const item = await stack.launch(itemType, { owner, attributes: { WHO: who } });
  return { item, nid: (await stack.notifications(item))[0]?.nid };
}
const approve = (nid, responder, more = {}) => codeOf(n.respond({ nid, responder, result: 'APPROVED', ...more }));
const errorOf = async (item) =>
  (
    await sql(
      "select error_message from wf.wf_item_activity_statuses_v where item_key = $1 and activity_label = 'ASK'",
      [item.itemKey],
    )
  )[0].error_message;

test('N13 N15 N19 E42 E43 E45 E54 the function hears of each reassignment, and a transfer changes the assigned user', async () => {
  const { item, nid } = await launch('HOOK', 'BOB');
  const assigned = async () => (await stack.node(item, 'ASK')).assignedUser;
  await expect(n.forward({ nid, newRole: 'ANN', actor: 'BOB' })).rejects.toThrow('they own the item');
  await expect(n.transfer({ nid, newRole: 'CLERK', actor: 'BOB' })).rejects.toThrow('Not the clerk.');
  await n.forward({ nid, newRole: 'CAT', actor: 'BOB' });
  expect([await stack.nodes(item), await assigned()]).toMatchObject([{ ASK: 'NOTIFIED' }, 'BOB']);
  await wf.engine.assignActivity({ ...item, activity: 'ASK', performer: 'DAN' });
  expect(await assigned()).toBe('DAN');
  await n.reassignWork({ from: 'DAN', to: 'EVE', actor: 'ADMINISTRATOR' });
  const audit = await sql('select action, performed_by from wf.wf_item_audit_v where item_key = $1', [item.itemKey]);
  expect(audit).toContainEqual({ action: 'REASSIGN_WORK', performed_by: 'ADMINISTRATOR' });
  expect(await stack.answer(item, 'APPROVED')).toMatchObject({ result: 'APPROVED' });
  expect(await stack.trace(item)).toEqual([
    ...['forward call BOB CAT', 'transfer assignment DAN', 'transfer handover ADMINISTRATOR EVE'],
    ...['validate call EVE', 'APPROVED', 'respond call EVE', 'run'],
  ]);
});

test('N21 the history of a node that loops lists the owner, and then each approver', async () => {
  const { item } = await launch('LOOP', 'BOB');
  await wf.engine.setItemAttr({ ...item, name: 'WHO', value: 'CAT' });
  await stack.answer(item, 'REJECTED');
  await stack.answer(item, 'APPROVED');
  const [first, second] = await n.getNotifications(item);
  expect(await story(first.nid)).toEqual(['SUBMIT ANN to BOB', 'REJECTED BOB']);
  expect(await story(second.nid)).toEqual(['SUBMIT ANN to BOB', 'REJECTED BOB', 'APPROVED CAT']);
});

test('N17 a timeout cancels the notification', async () => {
  const { item, nid } = await launch('LATE', 'BOB');
  await stack.finished(item);
  expect((await story(nid)).at(-1)).toBe('CANCEL to BOB');
});

test('N14 N19 a vote cannot be reassigned, leaves out the owner, and may be cast in SQL', async () => {
  const { item, nid } = await launch('VOTE', 'TEAM');
  expect((await stack.notifications(item)).map(({ recipient }) => recipient)).toEqual(['BOB', 'EVE']);
  await expect(n.forward({ nid, newRole: 'CAT', actor: 'BOB' })).rejects.toThrow('it is a vote');
  await wf.directory.createAdHocRole({ roleName: 'HAS_EVE', roleUsers: ['EVE', 'CAT'] });
  const { refused } = await n.reassignWork({ from: 'BOB', to: 'HAS_EVE', actor: 'ADMINISTRATOR' });
  expect(refused).toContainEqual(
    expect.objectContaining({ nid, message: expect.stringContaining('a vote of their own') }),
  );
  await approve(nid, 'BOB');
  await sql(
    `call wf_notification.SetAttrText(${nid + 1}, 'RESULT', 'APPROVED'); call wf_notification.Respond(${nid + 1}, '', 'EVE')`,
  );
  expect(await wf.engine.settled(item)).toMatchObject({ status: 'COMPLETE', result: 'APPROVED' });
});

test("N24 E42 rules act as a node sends, and the node's function has its say", async () => {
  const [away, answering, vetoed] = await newUsers(3);
  await n.addRule({ role: away, action: 'transfer', to: answering });
  await n.addRule({
    role: answering,
    action: 'respond',
    itemType: 'HOOK',
    message: 'ASK',
    result: 'REJECTED',
    attributes: { NOTE: 'Away' },
  });
  const { item, nid } = await launch('HOOK', away);
  expect(await wf.engine.settled(item)).toMatchObject({ status: 'COMPLETE', result: 'REJECTED' });
  expect(await wf.engine.getItemAttr({ ...item, name: 'NOTE' })).toBe('Away');
  expect([(await stack.node(item, 'ASK')).assignedUser, await mails(nid)]).toEqual([answering, []]);
  expect((await stack.trace(item)).slice(0, 2)).toEqual([
    `transfer rule ${away} ${answering}`,
    `validate rule ${answering}`,
  ]);

  await n.addRule({ role: vetoed, action: 'delegate', to: 'CLERK' });
  const kept = await launch('HOOK', vetoed);
  expect([await mails(kept.nid), await stack.trace(kept.item)]).toEqual([[`open ${vetoed}`], []]);
});

test('a fork keeps the safeguards and the history', async () => {
  const { item, nid } = await launch('GUARDED', 'CAT');
  await n.forward({ nid, newRole: 'TEAM', actor: 'CAT' });
  const copy = stack.newItem('GUARDED');
  await wf.engine.createForkProcess({ ...item, newItemKey: copy.itemKey });
  await wf.engine.startForkProcess(copy);
  const [copied] = await n.getNotifications(copy);
  expect(await approve(copied.nid, 'ANN')).toBe('WFNTF_OWN_REQUEST');
  expect(await story(copied.nid)).toEqual(await story(nid));
});

test('a performer may be the manager of someone, and the node fails if there is none', async () => {
  expect(await stack.notifications((await launch('BOSS', null)).item)).toMatchObject([{ recipient: 'BOB' }]);
  expect(await stack.notifications((await launch('BOSS_OF', 'CAT')).item)).toMatchObject([{ recipient: 'DAN' }]);
  expect(await errorOf((await launch('BOSS_OF', 'DAN')).item)).toContain('no active manager of DAN');
  expect(await errorOf((await launch('BOSS', null, null)).item)).toContain('owner of the item, which has none');
});

describe('on every channel', () => {
  const channels = {
    library: (_item, response) => codeOf(n.respond(response)),
    email: async (_item, response) =>
      codeOf(n.respond({ ...response, channel: 'email', accessKey: await keyOf(response.nid) })),
    sql: (_item, { nid, responder, result, comment = '' }) =>
      sql(
        `call wf_notification.SetAttrText(${nid}, 'RESULT', '${result}'); call wf_notification.Respond(${nid}, '${comment}', '${responder}')`,
      ).then(
        () => 'accepted',
        (error) => error.constraint,
      ),
    async signal(item, response) {
      const signals = () =>
        sql(
          `select refusal from routeslip.command c join routeslip.item i on i.id = c.item_id
         where item_key = $1 and origin = 'signal' order by number`,
          [item.itemKey],
        );
      const before = (await signals()).length;
      await stack.workflow(item).signal('respond', response);
      await expect.poll(async () => (await signals()).length).toBe(before + 1);
      return (await signals()).at(-1).refusal?.code ?? 'accepted';
    },
  };

  test.each(Object.keys(channels))(
    '%s: the owner may not answer, and a rejection needs its comment',
    async (channel) => {
      const { item, nid } = await launch('GUARDED', 'TEAM');
      const respond = (responder, result, comment) => channels[channel](item, { nid, responder, result, comment });
      expect(await respond('ANN', 'APPROVED')).toBe('WFNTF_OWN_REQUEST');
      expect(await respond('TEAM', 'APPROVED')).toBe('WFNTF_OWN_REQUEST');
      expect(await respond('BOB', 'REJECTED', ' ')).toBe('WFNTF_COMMENT_REQUIRED');
      expect(await respond('BOB', 'REJECTED', 'Too dear')).toBe('accepted');
      expect(await wf.engine.settled(item)).toMatchObject({ status: 'COMPLETE', result: 'REJECTED' });
    },
  );

  test('the owner is barred as a proxy, through a proxy, as an administrator and as a delegate, and is not asked', async () => {
    const { item, nid } = await launch('GUARDED', 'TEAM');
    await n.grantProxy({ user: 'EVE', proxy: 'ANN' });
    await n.grantProxy({ user: 'ANN', proxy: 'CLERK' });
    expect(await mails(nid)).toEqual(['open BOB', 'open EVE']);
    expect(await n.worklist({ user: 'ANN', itemType: 'GUARDED' })).toEqual([]);
    expect(await approve(nid, 'CLERK')).toBe('WFNTF_OWN_REQUEST');
    expect(await approve(nid, 'email:x@example.com', { accessKey: await keyOf(nid), channel: 'email' })).toBe(
      'WFNTF_OWN_REQUEST',
    );
    await n.forward({ nid, newRole: 'EVE', actor: 'BOB' });
    expect(await approve(nid, 'ANN')).toBe('WFNTF_OWN_REQUEST');
    expect(await codeOf(wf.engine.assignActivity({ ...item, activity: 'ASK', performer: 'ANN' }))).toBe(
      'WFNTF_REASSIGN',
    );
    expect(await approve(nid, 'EVE')).toBe('accepted');

    const own = await launch('GUARDED', 'BOB', 'ADMINISTRATOR');
    expect(await approve(own.nid, 'ADMINISTRATOR', { asAdministrator: true })).toBe('WFNTF_OWN_REQUEST');
    expect(await errorOf((await launch('GUARDED', 'ANN')).item)).toContain('besides the owner');
  });

  test('a vacation rule cannot do what a person could not', async () => {
    const [silent, used] = await newUsers(2);
    const rule = { action: 'respond', itemType: 'GUARDED', message: 'ASK' };
    await n.addRule({ ...rule, role: silent, result: 'REJECTED' });
    await n.addRule({ ...rule, role: used, result: 'APPROVED', actor: 'ADMINISTRATOR' });
    for (const [who, owner, reason] of [
      [silent, 'ANN', 'needs a comment'],
      [used, 'ADMINISTRATOR', 'someone else must answer'],
    ]) {
      const { nid } = await launch('GUARDED', who, owner);
      expect((await n.getActionHistory({ nid })).at(-1)).toMatchObject({
        action: 'SKIPPED',
        comment: expect.stringContaining(reason),
      });
      expect((await n.getInfo({ nid })).status).toBe('OPEN');
    }
  });
});

describe('while nobody answers', () => {
  const isResting = async ({ itemKey }) =>
    (await sql('select wake_at is null as resting from routeslip.item where item_key = $1', [itemKey]))[0].resting;

  test('reminders leave the notification and its key alone, and then stop', async () => {
    // This worker has no mail server, and a reminder is not queued behind a mail that has yet to go.
    await sql("alter table routeslip.mail alter status set default 'SENT'");
    const { item, nid } = await launch('REMIND', 'BOB');
    const accessKey = await keyOf(nid);
    await expect.poll(() => isResting(item)).toBe(true);
    expect(await mails(nid)).toEqual(['open BOB', 'reminder BOB', 'reminder BOB']);
    expect(await approve(nid, 'BOB', { accessKey, channel: 'email' })).toBe('accepted');
    expect(await wf.engine.settled(item)).toMatchObject({ result: 'APPROVED' });
  });

  test('escalation climbs the managers, passes over the owner, and says where it had to stop', async () => {
    const { item, nid } = await launch('ESCALATE', 'ANN', 'BOB');
    await expect.poll(() => isResting(item)).toBe(true);
    expect(await story(nid)).toEqual([
      'SUBMIT BOB to ANN',
      'TRANSFER for ANN to CAT',
      'TRANSFER for CAT to DAN',
      'SKIPPED',
    ]);
    expect(await stack.trace(item)).toEqual(['transfer escalation CAT', 'transfer escalation DAN']);
    expect(await mails(nid)).toEqual(['open ANN', 'open CAT', 'open DAN']);
  });

  test('a suspended item is not escalated until it is resumed, and a lost workflow does not forget', async () => {
    const item = stack.newItem('HELD');
    await wf.engine.launchProcess({ ...item, attributes: { WHO: 'BOB' } });
    await wf.engine.settled(item);
    await wf.engine.suspendProcess(item);
    await wf.engine.settled(item);
    const isOverdue = async () =>
      (
        await sql(
          `select escalate_at < clock_timestamp() - interval '300 ms' as overdue
       from routeslip.notification where message_type = 'HELD'`,
        )
      )[0].overdue;
    await expect.poll(isOverdue).toBe(true);
    expect([await isResting(item), await stack.notifications(item)]).toMatchObject([true, [{ recipient: 'BOB' }]]);
    await stack.workflow(item).terminate();
    await wf.engine.resumeProcess(item);
    await wf.engine.settled(item);
    expect(await stack.notifications(item)).toMatchObject([{ recipient: 'DAN', status: 'OPEN' }]);
  });
});

test('O4 a signed notification outlives its item, until signatures are purged too', async () => {
  const password = 'correct horse battery';
  await wf.directory.setPassword({ user: 'DAN', password });
  const { item, nid } = await launch('SIGNED', 'DAN');
  await stack.answer(item, 'APPROVED', { signature: { password } });
  const purge = (more) => wf.purge.total({ itemType: 'SIGNED', runtimeOnly: false, ...more });
  expect(await purge()).toMatchObject({ items: 1, notifications: 0 });
  expect((await n.getSignature({ nid })).text).toContain(`Item key: "${item.itemKey}"`);
  expect(await n.getInfo({ nid })).toMatchObject({ result: 'APPROVED', context: `SIGNED:${item.itemKey}` });
  expect(await purge({ purgeSignatures: true })).toMatchObject({ notifications: 1 });
  expect(await sql('select from routeslip.signature')).toEqual([]);
});
