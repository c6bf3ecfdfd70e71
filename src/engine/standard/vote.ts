import { one } from '../../db/database.js';
import { InvalidInputError } from '../../errors.js';
import { RESULT } from '../../notifications/message.js';
import { compareDecimals } from './decimal.js';
import { choiceParam, numberParam, type Params, refuseParam } from './params.js';
import { type Poll, tally, VOTING_OPTIONS } from './tally.js';
import type { StandardContext, StandardFunction } from './types.js';

export const vote: StandardFunction = {
  run: async (context) => (await decide(context, { timedOut: false })) ?? 'NOTIFIED',
  timeout: (context) => decide(context, { timedOut: true }),
};

async function decide(context: StandardContext, { timedOut }: Pick<Poll, 'timedOut'>): Promise<string | undefined> {
  const { params, item, place, session } = context;
  const option = choiceParam(params, 'VOTING_OPTION', VOTING_OPTIONS, 'REQUIRE_ALL_VOTES');
  const thresholds = new Map(responsesOf(context).map((code) => [code, thresholdOf(params, code)]));
  const ballots = await one<Pick<Poll, 'votes' | 'outstanding'>>(
    session.db,
    `select count(*) filter (where status = 'OPEN') as outstanding,
       coalesce(json_agg(attributes ->> $3 order by end_at, id) filter (where status = 'CLOSED'), '[]') as votes
     from routeslip.notification where item_id = $1 and visit = $2`,
    [item.id, place.id, RESULT],
  );
  const result = tally({ option, thresholds, timedOut, ...ballots });
  return result && `COMPLETE:${result}`;
}

function responsesOf({ notification, label }: StandardContext): string[] {
  const choices = notification?.form.find(({ name }) => name === RESULT)?.choices;
  if (choices) return choices.map(({ code }) => code);
  throw new InvalidInputError('WFENG_VOTE', `${label} counts votes, so it must send a message that asks for a result.`);
}

function thresholdOf(params: Params, response: string): string | null {
  const percent = numberParam(params, response);
  if (percent === null || (compareDecimals(percent, '0') >= 0 && compareDecimals(percent, '100') <= 0)) return percent;
  return refuseParam(params, response, 'a percentage from 0 to 100, or nothing');
}
