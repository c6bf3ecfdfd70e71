import type { Database } from '../../db/database.js';
import { isOutage } from '../../db/errors.js';
import type { Reference } from '../../definitions/model.js';
import { FORCE } from '../../interpreter/graph.js';
import { findVisit, lineage, qualifiedLabel } from '../../interpreter/queries.js';
import type { Visit } from '../../interpreter/state.js';
import type { Failure } from '../functions/failure.js';
import { explain } from './explanation.js';
import type { Progress } from './progress.js';

const FALLBACK: Reference = { itemType: 'WFERROR', name: 'RETRY_ONLY' };

export interface NodeFailure extends Failure {
  label: string;
}

/** The turn's failures. Those that the interpreter found by itself are put into words here. */
export function explainFailures(progress: Progress): NodeFailure[] {
  const { effects, journal } = progress;
  return effects.flatMap((effect) => {
    if (effect.type !== 'failed') return [];
    const { visit, cause } = effect;
    if (cause !== 'reported') journal.note(visit.id, { error: explain(progress, visit, cause) });
    const error = journal.errors.get(visit.id);
    return error ? [{ label: visit.label, ...error }] : [];
  });
}

/** Closes the error items of nodes that were mended, and starts one for each node that failed. Status rows are written. */
export async function runErrorProcesses(tx: Database, progress: Progress): Promise<void> {
  const { item, state, effects, actingErrorItems } = progress;
  const visitsThat = (type: 'mended' | 'failed'): number[] => [
    ...new Set(effects.filter((effect) => effect.type === type).map(({ visit }) => visit.id)),
  ];
  const mended = visitsThat('mended');
  if (mended.length > 0) {
    await tx.rows(
      `select routeslip.queue_command(id, $4, 'engine') from routeslip.item
       where parent_id = $1 and error_visit = any ($2) and id <> all ($3) and end_at is null order by id`,
      [item.id, mended, actingErrorItems, JSON.stringify({ type: 'abort', result: FORCE })],
    );
  }
  // The failure of an error process starts no other, or one broken role could fill the database with them.
  if (item.errorVisit !== null) return;
  for (const id of visitsThat('failed')) {
    const visit = findVisit(state, id);
    if (visit?.status === 'ERROR') await startErrorProcess(tx, progress, visit);
  }
}

async function startErrorProcess(tx: Database, { item, state }: Progress, visit: Visit): Promise<void> {
  const [named] = lineage(state, visit.id).flatMap((place) => item.plan.at(place).activity.errorProcess ?? []);
  const start = (db: Database, { itemType, name }: Reference): Promise<unknown> =>
    db.rows('select routeslip.start_error_item($1, $2, $3, $4, $5)', [
      item.id,
      visit.id,
      qualifiedLabel(visit),
      itemType,
      name,
    ]);
  try {
    await tx.transaction((savepoint) => start(savepoint, named ?? FALLBACK));
  } catch (error) {
    if (isOutage(error) || !named) throw error;
    await start(tx, FALLBACK);
  }
}
