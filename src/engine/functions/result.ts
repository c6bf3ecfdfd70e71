import { InvalidInputError } from '../../errors.js';
import { EXCEPTION, NO_RESULT } from '../../interpreter/graph.js';
import { normalizeValue } from '../../values/normalize.js';

/** What a function's result string says. */
export type Answer =
  | { status: 'COMPLETE'; result?: string }
  | { status: 'WAITING' }
  | { status: 'DEFERRED'; until?: number }
  | { status: 'NOTIFIED'; nid?: number; user?: string }
  | { status: 'ERROR'; result: string; message: string };

const MAX_CODE_LENGTH = 240;

export function readResult(returned: unknown, timeZone: string): Answer {
  if (returned === undefined || returned === null) return { status: 'COMPLETE' };
  if (typeof returned !== 'string' || /\0|\p{Surrogate}/u.test(returned)) {
    throw badResult(`a value of type ${typeof returned}. It must return a result code as plain text, or nothing`);
  }
  const [word = '', ...rest] = returned.trim().split(':');
  const detail = rest.join(':').trim();
  switch (word.trim().toUpperCase()) {
    case 'COMPLETE':
      return completed(detail);
    case 'WAITING':
      return { status: 'WAITING' };
    case 'DEFERRED': {
      const date = normalizeValue(detail, { name: 'DEFERRED', type: 'date' }, timeZone);
      return { status: 'DEFERRED', until: date ? Date.parse(date) : undefined };
    }
    case 'NOTIFIED': {
      const [nid = '', ...user] = rest;
      if (!/^\d{0,15}$/.test(nid.trim())) throw badResult(`NOTIFIED with "${nid}", which is not a notification id`);
      return { status: 'NOTIFIED', nid: Number(nid) || undefined, user: user.join(':') || undefined };
    }
    case 'ERROR':
      // Results enter Temporal's history, so a sentence, which may quote business data, is kept only as the message.
      return {
        status: 'ERROR',
        result: /^\S{1,240}$/.test(detail) ? detail.toUpperCase() : EXCEPTION,
        message: detail,
      };
    default:
      return completed(returned.trim());
  }
}

function completed(code: string): Answer {
  if (code.length > MAX_CODE_LENGTH) throw badResult(`a result of more than ${MAX_CODE_LENGTH} characters`);
  const result = code.toUpperCase();
  return { status: 'COMPLETE', result: result && result !== NO_RESULT ? result : undefined };
}

function badResult(what: string): InvalidInputError {
  return new InvalidInputError('WFENG_RESULT', `The function returned ${what}.`);
}
