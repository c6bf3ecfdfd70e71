import type { Database } from '../db/database.js';

/** Enough to keep a worker busy, and few enough for a response to be only a moment behind them. */
const MOST_UNDER_WAY = 16;
const IDLE_LOOK_MS = 100;

/**
 * Feeds the relay the commands that bulk calls have queued, as fast as workers take them. Rung all at once they would
 * fill Temporal's task queue, where nothing can overtake.
 */
export class Backlog {
  #underWay: number[] = [];
  #lookedAt = 0;

  get isDraining(): boolean {
    return this.#underWay.length > 0;
  }

  /** Makes more commands due. One that has needed a second ring no longer holds up the rest. */
  async release(db: Database): Promise<void> {
    if (!this.isDraining && Date.now() - this.#lookedAt < IDLE_LOOK_MS) return;
    this.#lookedAt = Date.now();
    const rows = await db.rows<{ id: number }>(
      `with untaken as (
         select distinct item_id from routeslip.command
         where item_id = any ($1) and taken_at is null and rings <= 1 and ring_at <> 'infinity'
       ), released as (
         update routeslip.command c set ring_at = statement_timestamp()
         from (select item_id, number from routeslip.command where taken_at is null and ring_at = 'infinity'
               order by queued_at limit greatest(0, $2 - (select count(*) from untaken)) for no key update skip locked) next
         where (c.item_id, c.number) = (next.item_id, next.number)
         returning c.item_id)
       select item_id as id from untaken union select item_id from released`,
      [this.#underWay, MOST_UNDER_WAY],
    );
    this.#underWay = rows.map(({ id }) => id);
  }
}
