import type { Path } from '../finding.js';
import { internalName, type Message, type MessageAttribute } from '../model.js';
import { RESULT_ATTRIBUTE } from '../names.js';
import { replaceTokens } from '../tokens.js';
import { type Context, type Entry, entriesOf, inFull, toDescribed, toTyped, toValue } from './context.js';
import type { WrittenMessage, WrittenMessageAttribute } from './schema.js';

export function toMessage(context: Context, { typed, path, written = {} }: Entry<WrittenMessage>): Message {
  const described = toDescribed(typed, written);
  const { subject = described.displayName, body, html, priority = 50 } = written;
  const declared = [
    ...(written.result === undefined ? [] : [toResult(context, written.result, [...path, 'result'])]),
    ...entriesOf(written.attributes, [...path, 'attributes']).map((entry) =>
      context.from(entry.path, toMessageAttribute(context, entry.typed, inFull(entry.written))),
    ),
  ];
  const texts = [subject, body ?? '', html ?? '', ...declared.flatMap(textWithTokens)];
  const attributes = [...declared, ...impliedAttributes(context, texts, declared)];
  return context.from(path, { ...described, subject, body, html, priority, attributes }, { attributes: path });
}

function toResult(context: Context, written: NonNullable<WrittenMessage['result']>, path: Path): MessageAttribute {
  const result = typeof written === 'string' ? { lookup: written } : written;
  return context.from<MessageAttribute>(
    path,
    { ...toTyped(RESULT_ATTRIBUTE, result), source: 'respond', value: toValue(result.default) },
    { value: [...path, 'default'], lookup: typeof written === 'string' ? path : [...path, 'lookup'] },
  );
}

function toMessageAttribute(context: Context, typed: string, written: WrittenMessageAttribute): MessageAttribute {
  const namesake = context.attributes.get(internalName(typed));
  const value = toValue(written.value) ?? (namesake && { attribute: namesake.name });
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

/** A send attribute for each token that names an item attribute and was not declared. */
function impliedAttributes(context: Context, texts: string[], declared: MessageAttribute[]): MessageAttribute[] {
  const known = new Set(declared.map(({ name }) => name));
  const implied: MessageAttribute[] = [];
  for (const text of texts) {
    replaceTokens(text, (name) => {
      if (!known.has(name) && context.attributes.has(name)) {
        known.add(name);
        implied.push(toMessageAttribute(context, name, {}));
      }
      return known.has(name) ? '' : undefined;
    });
  }
  return implied;
}
