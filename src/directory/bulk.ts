import { type Database, one } from '../db/database.js';

const ROWS_PER_STATEMENT = 10_000;

/** Runs `sql` for each share of the rows, which it gets as JSON in `$1`. */
export async function fill(
  tx: Database,
  sql: string,
  rows: readonly unknown[],
  onShare?: (done: number) => void,
): Promise<void> {
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    await tx.rows(sql, [JSON.stringify(rows.slice(start, start + ROWS_PER_STATEMENT))]);
    onShare?.(Math.min(start + ROWS_PER_STATEMENT, rows.length));
  }
}

/** Runs an insert, an update or a delete, and gives the number of its rows. */
export async function countChanged(tx: Database, sql: string, values?: unknown[]): Promise<number> {
  const counting = `with changed as (${sql} returning 1) select count(*) from changed`;
  return (await one<{ count: number }>(tx, counting, values)).count;
}
