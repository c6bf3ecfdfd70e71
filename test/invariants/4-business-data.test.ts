import { expect, test } from 'vitest';
import { allText, events } from '../support/history.js';
import { createStack } from '../support/stack.js';

let failures = 0;
const stack = await createStack({
  functions: {
    write: ({ attributes, label }) => attributes.set('WRITTEN', `secret from ${label}`),
    fail({ attributes }) {
      if (++failures === 1) throw new Error(`Cannot handle ${attributes.get('GIVEN')}`);
      return failures === 2 ? 'ERROR:a secret reason' : undefined;
    },
  },
});
const { wf, workflow } = stack;
await stack.load(`
itemType: PRIVATE
attributes: { GIVEN: text, WRITTEN: text, ANSWER: text }
messages:
  ASK:
    subject: A secret subject about &GIVEN
    body: A secret body about &WRITTEN
    result: WFSTD_APPROVAL
    attributes: { ANSWER: { source: respond } }
processes:
  MAIN:
    nodes:
      WRITE: { start: true, function: write, params: { KEY: secret constant }, next: SLOW }
      SLOW: { function: write, cost: 5, next: FAIL }
      FAIL: { function: fail, cost: 5, next: ASK }
      ASK: { message: ASK, performer: MANAGER, timeout: 1h, on: { APPROVED: END, REJECTED: UNUSED, timeout: END } }
      UNUSED: { process: UNUSED, next: END }
      END: { end: true }
  UNUSED:
    nodes:
      NEVER_REACHED: { start: true, end: true }`);

test("no attribute, message, comment or error text enters Temporal's history, and the graph only as it is reached", async () => {
  const item = await stack.launch('PRIVATE', { attributes: { GIVEN: 'secret input' }, userKey: 'secret user key' });
  for (const _ of [1, 2]) {
    await wf.engine.handleError({ ...item, activity: 'FAIL', command: 'RETRY' });
    await wf.engine.settled(item);
  }
  await stack.answer(item, 'APPROVED', { attributes: { ANSWER: 'secret answer' }, comment: 'secret comment' });
  await workflow(item).result();

  const errorItems = await stack.sql(
    `select item_type as "itemType", item_key as "itemKey" from wf.wf_items_v where item_type = 'WFERROR'`,
  );
  expect(errorItems).toHaveLength(2);
  const text = allText(await Promise.all([item, ...errorItems].map((each) => events(workflow(each)))));
  expect(text).toContain('"label":"ASK"');
  expect(text).not.toMatch(/secret/i);
  expect(text).not.toContain('NEVER_REACHED');
});
