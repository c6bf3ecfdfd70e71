import type { Lookup, Message, MessageAttribute } from '../definitions/model.js';

export interface StoredMessage {
  definition: Message;
  lookups: Lookup[];
  timeZone: string;
}

/** A notification's attributes by name, as they are stored. */
export type Values = Readonly<Record<string, string | null>>;

export const RESULT = 'RESULT';

export function responseAttributes({ definition }: Pick<StoredMessage, 'definition'>): MessageAttribute[] {
  return definition.attributes.filter(({ source }) => source === 'respond');
}

export function codesOf({ lookups }: StoredMessage, { lookup }: MessageAttribute): Lookup['codes'] | undefined {
  return lookups.find(({ name }) => name === lookup)?.codes;
}

/** What a notification holds when it is sent. `itemAttribute` gives an item attribute's value as it is stored. */
export function startingValues({ definition }: StoredMessage, itemAttribute: (name: string) => string | null): Values {
  const startingValue = ({ value }: MessageAttribute): string | null =>
    value && 'attribute' in value ? itemAttribute(value.attribute) : (value?.constant ?? null);
  return Object.fromEntries(definition.attributes.map((attribute) => [attribute.name, startingValue(attribute)]));
}
