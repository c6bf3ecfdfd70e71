import { decodeValue } from '../values/value.js';
import type { Notification } from './api.js';
import { codesOf, RESULT, responseAttributes, type StoredMessage, type Values } from './message.js';

export interface StoredNotification extends Omit<Notification, 'attributes' | 'form' | 'result'> {
  itemId: number | null;
  visit: number | null;
  originalRecipient: string;
  values: Values;
  template: StoredMessage;
}

export function describe(stored: StoredNotification): Notification {
  const { itemId: _itemId, visit: _visit, originalRecipient: _original, values, template, ...fields } = stored;
  const decoded = template.definition.attributes.map(({ name, type }) => [
    name,
    decodeValue(values[name] ?? null, type),
  ]);
  return {
    ...fields,
    result: stored.status === 'CLOSED' ? (values[RESULT] ?? null) : null,
    attributes: Object.fromEntries(decoded),
    form: responseAttributes(template).map((attribute) => ({
      name: attribute.name,
      displayName: attribute.displayName,
      type: attribute.type,
      choices: codesOf(template, attribute)?.map(({ code, meaning }) => ({ code, meaning })),
    })),
  };
}
