import { expect, test } from 'vitest';
import { createStack } from '../support/stack.js';

const { wf, load, launch, node, answer, notifications, finished, stopWorkers, startWorker } = await createStack();

const CROWD = Array.from({ length: 60 }, (_, index) => `VOTER${index}`);
await wf.directory.importCsv({
  text: ['name,display_name,email,roles', ...CROWD.map((name) => `${name},${name},,CROWD`)].join('\n'),
});

await load(`
itemType: POLL
attributes:
  VOTERS: { type: role, default: APPROVERS }
  OPTION: text
  FOR: number
  AGAINST: number
  DUE: date
messages:
  BALLOT: { subject: Agree?, result: WFSTD_YES_NO }
processes:
  MAIN:
    nodes:
      VOTE:
        start: true
        message: BALLOT
        expandRoles: true
        function: WF_STANDARD.VOTEFORRESULTTYPE
        performer: { attribute: VOTERS }
        timeout: { attribute: DUE }
        params: { Y: { attribute: FOR }, N: { attribute: AGAINST }, VOTING_OPTION: { attribute: OPTION } }
        on: { "#TIE": VOTE, default: END, timeout: END }
      END: { end: true }
`);

const poll = (attributes) => launch('POLL', { attributes });
const outcome = async (item) => (await node(item, 'VOTE')).result;
const ballots = async (item) => (await notifications(item)).map(({ status }) => status);
const cast = ({ nid, recipient }, result) => wf.notifications.respond({ nid, responder: recipient, result });

test.each(['REQUIRE_ALL_VOTES', 'WAIT_FOR_ALL_VOTES', null])('S20 S21 %s waits for the last vote', async (OPTION) => {
  const item = await poll({ OPTION, FOR: 50, AGAINST: 50 });
  await answer(item, 'Y');
  await answer(item, 'Y');
  expect(await node(item, 'VOTE')).toMatchObject({ status: 'NOTIFIED', assignedUser: 'APPROVERS' });
  await answer(item, 'N');
  expect(await outcome(item)).toBe('Y');
});

test('S22 an early decision cancels the remaining ballots', async () => {
  const item = await poll({ OPTION: 'TALLY_ON_EVERY_VOTE', FOR: 50, AGAINST: 50 });
  expect(await answer(item, 'N')).toMatchObject({ status: 'ACTIVE' });
  expect(await answer(item, 'N')).toMatchObject({ status: 'COMPLETE' });
  expect([await outcome(item), await ballots(item)]).toEqual(['N', ['CLOSED', 'CLOSED', 'CANCELED']]);
});

test('S23 a divided jury gives #NOMATCH', async () => {
  const item = await poll({ FOR: 100, AGAINST: 100 });
  for (const vote of 'YYN') await answer(item, vote);
  expect(await outcome(item)).toBe('#NOMATCH');
});

test('S22 a #TIE can lead to a new vote, which counts only its own ballots', async () => {
  const item = await poll({ FOR: 30, AGAINST: 30 });
  for (const vote of 'YYNNNN') await answer(item, vote);
  expect(await outcome(item)).toBe('N');
});

test('S21 a timeout tallies the votes cast, unless all are required', async () => {
  const options = ['REQUIRE_ALL_VOTES', 'WAIT_FOR_ALL_VOTES', 'TALLY_ON_EVERY_VOTE'];
  const DUE = new Date(Date.now() + 5000);
  const items = await Promise.all(options.map((OPTION) => poll({ OPTION, FOR: 50, AGAINST: 50, DUE })));
  await Promise.all(items.map((item) => answer(item, 'Y')));
  for (const item of items) await finished(item);
  expect(await Promise.all(items.map(outcome))).toEqual(['#TIMEOUT', 'Y', 'Y']);
  expect(await Promise.all(items.map(ballots))).toEqual(Array(3).fill(['CLOSED', 'CANCELED', 'CANCELED']));
});

test('S21 sixty voters who respond at once are all counted', async () => {
  const item = await poll({ VOTERS: 'CROWD' });
  await Promise.all(
    (await notifications(item)).map((ballot, index) => cast(ballot, index % 2 && index > 1 ? 'Y' : 'N')),
  );
  await wf.engine.settled(item);
  expect([await outcome(item), await ballots(item)]).toEqual(['N', Array(60).fill('CLOSED')]);
});

test('S22 voters who race an early decision are counted or told that they are too late', async () => {
  const item = await poll({ VOTERS: 'CROWD', OPTION: 'TALLY_ON_EVERY_VOTE', FOR: 10 });
  const tries = await Promise.allSettled((await notifications(item)).map((ballot) => cast(ballot, 'Y')));
  expect(await wf.engine.settled(item)).toMatchObject({ status: 'COMPLETE' });
  expect(await outcome(item)).toBe('Y');
  expect(tries.map(({ reason }) => reason?.code)).toEqual(
    (await ballots(item)).map((status) => (status === 'CLOSED' ? undefined : 'WFNTF_NID_OPEN')),
  );
});

test('S22 the first response to pass its threshold wins, however late a worker looks', async () => {
  const item = await poll({ OPTION: 'TALLY_ON_EVERY_VOTE', FOR: 30, AGAINST: 30 });
  await stopWorkers();
  const [first, second, third] = await notifications(item);
  await cast(third, 'N');
  await cast(second, 'Y');
  await cast(first, 'Y');
  await startWorker();
  await wf.engine.settled(item);
  expect(await outcome(item)).toBe('N');
});

test('a vote that is under way can be closed with completeActivity', async () => {
  const item = await poll({});
  await answer(item, 'Y');
  await wf.engine.completeActivity({ ...item, activity: 'VOTE', result: 'N' });
  await wf.engine.settled(item);
  expect([await outcome(item), await ballots(item)]).toEqual(['N', ['CLOSED', 'CANCELED', 'CANCELED']]);
});

test.each([
  [
    { OPTION: 'MOST' },
    'VOTING_OPTION cannot be "MOST". Choose from: REQUIRE_ALL_VOTES, WAIT_FOR_ALL_VOTES, TALLY_ON_EVERY_VOTE.',
  ],
  [{ FOR: 100.5 }, 'Y takes a percentage from 0 to 100, or nothing, not "100.5".'],
])('S20 %j fails on the node', async (attributes, message) => {
  const item = await poll(attributes);
  await answer(item, 'Y');
  expect((await node(item, 'VOTE')).error.message).toBe(message);
});
