import { type Database, one } from '../db/database.js';
import { optionalComment } from './arguments.js';
import type { Claim } from './claim.js';
import { checkResponse } from './form.js';
import { RESULT, type Values } from './message.js';
import type { StoredNotification } from './stored.js';
import type { RespondRequest } from './types.js';

export interface Response {
  /** The values that were given, as they are stored. */
  answers: Values;
  comment: string | null;
}

type Given = Pick<RespondRequest, 'result' | 'attributes' | 'comment'>;

export async function readResponse(
  db: Database,
  notification: Pick<StoredNotification, 'nid' | 'template' | 'presetResult'>,
  given: Given,
): Promise<Response> {
  const { result, answers } = checkResponse(notification, given);
  const values: Record<string, string | null> = result === undefined ? {} : { [RESULT]: result };
  for (const { field, text } of answers) {
    const sql = 'select routeslip.normalize_value($1, $2) as value';
    values[field.name] = (await one<{ value: string | null }>(db, sql, [text, JSON.stringify(field)])).value;
  }
  return { answers: values, comment: optionalComment(given.comment) };
}

/** Every response ends here, whatever its channel. `behind` is the author of the rule that gives it. */
export async function respond(claim: Claim, { answers, comment }: Response, behind?: string | null): Promise<void> {
  const { tx, notification, sender, standing } = claim;
  const { name: responder, onBehalfOf, channel } = standing;
  const { nid } = notification;
  await tx.rows('select routeslip.begin_response($1, $2, $3, $4, $5)', [
    nid,
    responder,
    behind ?? (standing.capacity === 'proxy' ? onBehalfOf : null),
    JSON.stringify(answers),
    comment,
  ]);
  const answered = { ...notification, values: { ...notification.values, ...answers }, responder, comment };
  if (notification.needsResponse) {
    const action = { user: responder, onBehalfOf, newRole: null, comment, channel };
    await sender.consider('validate', answered, action);
    await sender.consider('respond', answered, action);
  }
  const { values } = await one<{ values: Values }>(
    tx,
    'select routeslip.end_notification($1, $2, $3, $4, $5, $6) as values',
    [nid, notification.needsResponse ? 'RESPOND' : 'CLOSE', responder, onBehalfOf, channel, comment],
  );
  if (notification.needsResponse) await sender.take({ ...answered, values, status: 'CLOSED' });
}

export async function close({ tx, notification, standing }: Claim, comment: string | null = null): Promise<void> {
  await tx.rows('select routeslip.close_notification($1, $2, $3, $4, $5)', [
    notification.nid,
    standing.name,
    standing.onBehalfOf,
    standing.channel,
    comment,
  ]);
}
