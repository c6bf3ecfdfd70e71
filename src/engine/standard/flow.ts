import { one } from '../../db/database.js';
import { qualifiedLabel } from '../../interpreter/queries.js';
import { choiceParam, nameParam } from './params.js';
import type { StandardContext, StandardFunction } from './types.js';

// The two sides meet in PostgreSQL: src/db/migrations/012-standard-activities.sql says how.

const SIDES = ['MASTER', 'DETAIL'] as const;

export const waitForFlow: StandardFunction = {
  async run(context) {
    const { params, session } = context;
    const { waits } = await one<{ waits: boolean }>(
      session.db,
      'select routeslip.wait_for_flow($1, $2, $3, $4, $5) as waits',
      meeting(
        context,
        choiceParam(params, 'CONTINUATION_FLOW', SIDES, 'DETAIL'),
        nameParam(params, 'CONTINUATION_ACTIVITY') ?? 'CONTINUEFLOW',
      ),
    );
    return waits ? 'NOTIFIED' : undefined;
  },
};

export const continueFlow: StandardFunction = {
  async run(context) {
    const { params, session } = context;
    await session.db.rows(
      'select routeslip.continue_flow($1, $2, $3, $4, $5)',
      meeting(
        context,
        choiceParam(params, 'WAITING_FLOW', SIDES, 'MASTER'),
        nameParam(params, 'WAITING_ACTIVITY') ?? 'WAITFORFLOW',
      ),
    );
  },
};

function meeting({ item, place }: StandardContext, otherSide: string, partner: string): unknown[] {
  return [item.id, place.id, otherSide, [place.label, qualifiedLabel(place)], partner];
}
