import { one } from '../../db/database.js';
import { RESULT } from '../../notifications/message.js';
import { type Poll, tally } from './tally.js';
import type { StandardContext, StandardFunction } from './types.js';
import { rulesOfVote } from './vote-rules.js';

export const vote: StandardFunction = {
  run: async (context) => (await decide(context, { timedOut: false })) ?? 'NOTIFIED',
  timeout: (context) => decide(context, { timedOut: true }),
};

async function decide(context: StandardContext, { timedOut }: Pick<Poll, 'timedOut'>): Promise<string | undefined> {
  const { item, place, session } = context;
  const rules = rulesOfVote(context);
  const ballots = await one<Pick<Poll, 'votes' | 'outstanding'>>(
    session.db,
    `select count(*) filter (where status = 'OPEN') as outstanding,
       coalesce(json_agg(attributes ->> $3 order by end_at, id) filter (where status = 'CLOSED'), '[]') as votes
     from routeslip.notification where item_id = $1 and visit = $2`,
    [item.id, place.id, RESULT],
  );
  const result = tally({ ...rules, timedOut, ...ballots });
  return result && `COMPLETE:${result}`;
}
