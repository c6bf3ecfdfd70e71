import type { MessageAttribute } from '../definitions/model.js';
import { InvalidInputError, NotFoundError } from '../errors.js';
import { valuesToText, valueToText } from '../values/normalize.js';
import { codesOf, RESULT, responseAttributes } from './message.js';
import type { StoredNotification } from './stored.js';
import type { RespondRequest } from './types.js';

type Asking = Pick<StoredNotification, 'nid' | 'template' | 'presetResult'>;

export interface CheckedResponse {
  /** A code. Absent if the message asks for no result. */
  result?: string;
  /** The other fields that were answered. Their text has not been checked against their types. */
  answers: { field: MessageAttribute; text: string | null }[];
}

/** Refuses a response that does not fit the notification's form. */
export function checkResponse(
  notification: Asking,
  request: Pick<RespondRequest, 'result' | 'attributes'>,
): CheckedResponse {
  const { template } = notification;
  const named = titleOf(notification);
  const form = responseAttributes(template);
  const { [RESULT]: resultAttribute, ...given } = valuesToText(request.attributes);
  const typed = valueToText(request.result, 'The result') ?? resultAttribute;

  const resultField = form.find(({ name }) => name === RESULT);
  if (typed && !resultField) throw new InvalidInputError('WFENG_RESULT', `${named} takes no result.`);
  const result = resultField && chooseResult(notification, resultField, typed ?? notification.presetResult);

  const answers = Object.entries(given).map(([name, text]) => {
    const field = form.find((attribute) => attribute.name === name);
    if (field) return { field, text };
    const choices = form.filter((attribute) => attribute !== resultField).map((attribute) => attribute.name);
    throw new NotFoundError('WFNTF_ATTR', `${named} does not ask for "${name}".`, { choices });
  });
  return { result, answers };
}

/** A vacation rule answers a message before there is a notification, and has no nid. */
function titleOf({ nid, template }: Asking): string {
  return nid ? `Notification ${nid}` : `Message ${template.definition.name}`;
}

function chooseResult(asking: Asking, field: MessageAttribute, typed?: string | null): string {
  // A default that came from an item attribute is someone's earlier answer, and must not answer for the next person.
  const given = typed ?? (field.value && 'constant' in field.value ? field.value.constant : undefined);
  const codes = codesOf(asking.template, field) ?? [];
  const wanted = given?.trim().toUpperCase();
  const byMeaning = codes.filter(({ meaning }) => meaning.toUpperCase() === wanted);
  const chosen = codes.find(({ code }) => code === wanted) ?? (byMeaning.length === 1 ? byMeaning[0] : undefined);
  if (chosen) return chosen.code;
  const problem = given
    ? `"${given.slice(0, 80)}" is not an answer to ${titleOf(asking).replace(/^./, (first) => first.toLowerCase())}.`
    : `${titleOf(asking)} needs a result.`;
  throw new InvalidInputError('WFENG_RESULT', problem, { choices: codes.map(({ code }) => code) });
}
