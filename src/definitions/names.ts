import type { Message, MessageAttribute } from './model.js';

/** The item type of the standard activities and lookups. */
export const STANDARD_TYPE = 'WFSTD';
/** The item type of the supplied error processes. */
export const ERROR_TYPE = 'WFERROR';

export const RESULT_ATTRIBUTE = 'RESULT';

/** The results of the transitions that a file writes as `default`, `any` and `timeout`. */
export const TRANSITION_KEYWORDS = { default: '*', any: '#ANY', timeout: '#TIMEOUT' } as const;

/** The node values that hold an event node's details, by the field that a file gives them in. */
export const EVENT_DETAILS = {
  eventName: '#EVENTNAME',
  eventKey: '#EVENTKEY',
  eventMessage: '#EVENTMESSAGE',
  outAgent: '#EVENTOUTAGENT',
  toAgent: '#EVENTTOAGENT',
} as const;

export function resultAttribute(message: Message): MessageAttribute | undefined {
  return message.attributes.find(({ name, source }) => name === RESULT_ATTRIBUTE && source === 'respond');
}
