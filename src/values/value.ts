export const ATTRIBUTE_TYPES = [
  'text',
  'number',
  'date',
  'lookup',
  'role',
  'url',
  'form',
  'document',
  'attribute',
  'event',
] as const;

export type AttributeType = (typeof ATTRIBUTE_TYPES)[number];

/** What reading an attribute gives. A number is its decimal text, as in `pg`, so that it keeps its digits. */
export type AttributeValue = string | Date | EventValue | null;

/** What an attribute can be set to. Null, undefined and the empty string all clear it. */
export type AttributeInput = AttributeValue | number | bigint | undefined;

export type EventValue = { [field: string]: unknown };

/** The inverse of `normalizeValue`. */
export function decodeValue(text: string | null, type: AttributeType): AttributeValue {
  if (text === null) return null;
  if (type === 'date') return new Date(text);
  return type === 'event' ? (JSON.parse(text) as EventValue) : text;
}
