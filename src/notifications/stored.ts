import { type AttributeType, decodeValue } from '../values/value.js';
import { codesOf, RESULT, responseAttributes, type StoredMessage, type Values } from './message.js';
import type { Notification } from './types.js';

export interface StoredNotification extends Omit<Notification, 'attributes' | 'form' | 'result'> {
  itemId: number | null;
  visit: number | null;
  callback?: string | null;
  presetResult?: string | null;
  /** The types of the attributes that `addAttr` added. */
  added?: Record<string, AttributeType>;
  /** How many things have been done with it. */
  actions?: number;
  values: Values;
  template: StoredMessage;
}

export function describe(stored: StoredNotification): Notification {
  const {
    itemId: _item,
    visit: _visit,
    callback: _callback,
    presetResult: _preset,
    actions: _actions,
    ...rest
  } = stored;
  const { values, template, added = {}, ...fields } = rest;
  const types = [
    ...template.definition.attributes.map(({ name, type }) => [name, type] as const),
    ...Object.entries(added),
  ];
  const decoded = types.map(([name, type]) => [name, decodeValue(values[name] ?? null, type)]);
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
