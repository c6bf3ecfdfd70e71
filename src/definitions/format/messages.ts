import type { Path } from '../finding.js';
import { internalName, type Message, type MessageAttribute } from '../model.js';
import { DEFAULT_PRIORITY, RESULT_ATTRIBUTE } from '../names.js';
import { replaceTokens } from '../tokens.js';
import { type Context, type Entry, entriesOf, inFull, toDescribed, toTyped, toValue, unlessEmpty } from './context.js';
import type { WrittenMessage, WrittenMessageAttribute } from './schema.js';

export function toMessage(context: Context, { typed, path, written = {} }: Entry<WrittenMessage>): Message {
  const described = toDescribed(typed, written);
  const { subject = described.displayName, body, html, priority = DEFAULT_PRIORITY } = written;
  const declared = [
    ...(written.result === undefined ? [] : [toResult(context, written.result, [...path, 'result'])]),
    ...entriesOf(written.attributes, [...path, 'attributes']).map((entry) =>
      context.from(entry.path, toMessageAttribute(context, entry.typed, inFull(entry.written))),
    ),
  ];
  const message = { ...described, ...context.levels(written), subject, body, html, priority, attributes: declared };
  // In Oracle, a token that the message does not declare shows as typed.
  const implied = context.file.imported ? [] : undeclaredTokens(message, context.attributes);
  const attributes = [...declared, ...implied.map((name) => toMessageAttribute(context, name, {}))];
  return context.from(path, { ...message, attributes }, { attributes: path });
}

function toResult(context: Context, written: NonNullable<WrittenMessage['result']>, path: Path): MessageAttribute {
  const result = typeof written === 'string' ? { lookup: written } : written;
  return context.from<MessageAttribute>(
    path,
    { ...toTyped(RESULT_ATTRIBUTE, result), source: 'respond', value: unlessEmpty(toValue(result.default)) },
    { value: [...path, 'default'], lookup: typeof written === 'string' ? path : [...path, 'lookup'] },
  );
}

function toMessageAttribute(context: Context, typed: string, written: WrittenMessageAttribute): MessageAttribute {
  const namesake = context.attributes.get(internalName(typed));
  const value = unlessEmpty(toValue(written.value) ?? (namesake && { attribute: namesake.name }));
  const { displayName = namesake?.displayName, description = namesake?.description } = written;
  return {
    ...toTyped(typed, { ...written, displayName, description }, context.attributeOf(value) ?? namesake),
    source: written.source ?? 'send',
    value,
    attach: written.attach || undefined,
  };
}

/** An address or a document's id may hold tokens of its own. */
function textWithTokens({ type, value }: MessageAttribute): string[] {
  return ['url', 'form', 'document'].includes(type) && value && 'constant' in value ? [value.constant] : [];
}

/** The item attributes that a message names in tokens, and does not declare. Each becomes a send attribute. */
export function undeclaredTokens(message: Message, itemAttributes: ReadonlyMap<string, unknown>): string[] {
  const { subject, body = '', html = '', attributes } = message;
  const known = new Set(attributes.map(({ name }) => name));
  const implied: string[] = [];
  for (const text of [subject, body, html, ...attributes.flatMap(textWithTokens)]) {
    replaceTokens(text, (name) => {
      if (!known.has(name) && itemAttributes.has(name)) {
        known.add(name);
        implied.push(name);
      }
      return known.has(name) ? '' : undefined;
    });
  }
  return implied;
}
