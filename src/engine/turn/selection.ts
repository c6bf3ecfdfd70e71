import { isOutage } from '../../db/errors.js';
import { getError } from '../functions/failure.js';
import { askSelector, SELECTOR_CALL } from '../selector.js';
import { type Step, USUAL_TIME_LIMIT_MS } from '../step.js';
import { type LoadedItem, readItem } from '../stored-item.js';
import type { NodeFailure } from './failures.js';

/** Asks the selector that a caller in SQL could not, once the item is started. The item is locked. */
export async function selectLate(
  step: Step,
  { id }: LoadedItem,
): Promise<{ item: LoadedItem } | { failure: NodeFailure }> {
  await step.db.rows('select routeslip.reopen_selection($1)', [id]);
  const item = await readItem(step, id);
  if (!item.inbox.some(({ body }) => body.type === 'start')) return { item };
  if (item.inbox.some(({ body }) => body.type === 'abort' && !body.activity)) {
    await step.db.rows('select routeslip.abandon_selection($1)', [id]);
    return { item: await readItem(step, id) };
  }

  const failed = await select(step, item);
  if (!failed) return { item: await readItem(step, id) };
  const failure = getError(failed.error);
  await step.db.rows('select routeslip.fail_selection($1, $2)', [id, JSON.stringify(failure)]);
  return { failure: { label: '#SELECTOR', ...failure } };
}

async function select(step: Step, item: LoadedItem): Promise<{ error: unknown } | undefined> {
  if (step.overdue.has(SELECTOR_CALL)) return { error: step.overdue.get(SELECTOR_CALL) };
  const limits = { timeLimitMs: USUAL_TIME_LIMIT_MS, signal: step.signal };
  const attempt = item.selector ? await askSelector(step, item.selector, { item, step: limits }) : { value: undefined };
  if ('error' in attempt) return attempt;
  try {
    await step.db.transaction((tx) => tx.rows('select routeslip.finish_selection($1, $2)', [item.id, attempt.value]));
    return undefined;
  } catch (error) {
    if (isOutage(error)) throw error;
    return { error };
  }
}
