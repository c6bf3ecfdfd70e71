import { InvalidInputError } from '../../errors.js';
import { RESULT } from '../../notifications/message.js';
import { compareDecimals } from './decimal.js';
import { choiceParam, numberParam, type Params, refuseParam } from './params.js';
import { type Poll, VOTING_OPTIONS } from './tally.js';
import type { LocalContext } from './types.js';

/** How a voting node counts, by its parameters. */
export function rulesOfVote(context: LocalContext): Pick<Poll, 'option' | 'thresholds'> {
  const { params } = context;
  const option = choiceParam(params, 'VOTING_OPTION', VOTING_OPTIONS, 'REQUIRE_ALL_VOTES');
  const thresholds = new Map(responsesOf(context).map((code) => [code, thresholdOf(params, code)]));
  return { option, thresholds };
}

function responsesOf({ notification, label }: LocalContext): string[] {
  const choices = notification?.form.find(({ name }) => name === RESULT)?.choices;
  if (choices) return choices.map(({ code }) => code);
  throw new InvalidInputError('WFENG_VOTE', `${label} counts votes, so it must send a message that asks for a result.`);
}

function thresholdOf(params: Params, response: string): string | null {
  const percent = numberParam(params, response);
  if (percent === null || (compareDecimals(percent, '0') >= 0 && compareDecimals(percent, '100') <= 0)) return percent;
  return refuseParam(params, response, 'a percentage from 0 to 100, or nothing');
}
