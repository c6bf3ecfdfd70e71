import { describe, expect, test } from 'vitest';
import { createTestKit } from '../../src/testing/index.js';
import { conversion, problemsOf, read, through } from '../definitions/support.js';
import { asking, codeOf } from './support.js';

const ALL = `performer: { managerOf: owner }, excludeOwner: true, commentRequired: [rejected], remind: 1d,
  escalate: { after: 3 working days, times: 2 }`.replace('\n', '');

describe('in a definition', () => {
  test.each([
    ALL,
    'performer: { managerOf: { attribute: WHO } }, commentRequired: true, remind: { after: 4h, times: 3 }',
    'performer: { managerOf: OWNER }, escalate: { after: 1d, to: { attribute: WHO } }',
  ])('%s is written as it was read', async (node) => {
    const text = asking('T', node);
    expect(await problemsOf(text)).toEqual([]);
    expect(await read(through(text, 'yaml', 'json', 'yaml'))).toEqual(await read(text));
  });

  test('a .wft has no place for them, and says so of each', () => {
    const losses = conversion(asking('T', ALL), 'yaml', 'wft').losses.map(({ message }) => message);
    for (const word of ['manager', 'excludeOwner', 'commentRequired', 'remind', 'escalate'])
      expect(losses).toContainEqual(expect.stringContaining(word));
  });

  test.each([
    ['performer: { managerOf: { attribute: NONE } }', 'has no attribute NONE'],
    ['performer: { managerOf: owner, attribute: WHO }', 'performer cannot be a mapping'],
    ['performer: BOB, remind: 0s', 'remind cannot be "0s"'],
    ['performer: BOB, remind: 3', 'remind cannot be 3'],
    ['performer: BOB, escalate: { after: 1d, to: { attribute: AMOUNT } }', 'of type number'],
    ['performer: BOB, commentRequired: REJECT', 'REJECT is not a result of ASK'],
    ['performer: BOB, timeout: 1d, remind: 2d', 'times out before it would remind'],
  ])('%s is reported', async (node, problem) => {
    expect(await problemsOf(asking('T', node))).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining(problem) }),
    );
  });

  test('they need a notification that asks for something', async () => {
    const text = asking('T', 'performer: BOB')
      .replace('YES: { end: APPROVED }', 'YES: { end: APPROVED, excludeOwner: true }')
      .replace('NO: { end: REJECTED }', 'NO: { end: REJECTED, message: TELL, performer: BOB, remind: 1d }');
    expect((await problemsOf(text)).map(({ message }) => message)).toEqual([
      'Node YES sends no notification, so it can have no excludeOwner.',
      'Message TELL asks for no response, so NO can have no remind.',
    ]);
  });
});

describe('in the test kit', () => {
  const users = [
    { name: 'ANN', manager: 'BOB', roles: ['TEAM'] },
    { name: 'BOB', manager: 'CAT', roles: ['TEAM'] },
    { name: 'CAT' },
  ];
  const launch = async (node, owner = 'ANN') =>
    (await createTestKit({ sources: [{ name: 't.yaml', text: asking('T', node) }], users })).launch({ owner });

  test('the clock reminds and escalates, but not while the item is suspended', async () => {
    const item = await launch(ALL);
    await item.advance('2d');
    expect(item.notifications).toMatchObject([{ recipient: 'BOB', reminders: 2 }]);
    await item.suspend();
    await item.advance('9d');
    expect(item.notifications).toMatchObject([{ recipient: 'BOB', reminders: 2 }]);
    await item.resume();
    expect(item.notifications).toMatchObject([{ recipient: 'CAT', reminders: 0, status: 'OPEN' }]);
    await item.respond('ASK', 'APPROVED');
    expect(item.result).toBe('APPROVED');
  });

  test('the safeguards refuse what the engine would', async () => {
    const item = await launch('performer: TEAM, excludeOwner: true, commentRequired: REJECTED');
    const respond = (responder, comment) => codeOf(item.respond('ASK', 'REJECTED', { responder, comment }));
    expect([
      await respond('ANN', 'No'),
      await respond('TEAM', 'No'),
      await respond('BOB'),
      await respond('BOB', 'No'),
    ]).toEqual(['WFNTF_OWN_REQUEST', 'WFNTF_OWN_REQUEST', 'WFNTF_COMMENT_REQUIRED', 'accepted']);
    expect((await launch('performer: ANN, excludeOwner: true')).errors[0].message).toContain('besides the owner');
    expect((await launch(ALL, 'CAT')).errors[0].message).toContain('no active manager of CAT');
  });
});
