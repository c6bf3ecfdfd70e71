import type {
  Attribute,
  ItemType,
  Lookup,
  Message,
  MessageAttribute,
  Parameter,
  Typed,
  ValueSource,
} from '../../model.js';
import { DEFAULT_PRIORITY, meaningOf, RESULT_ATTRIBUTE } from '../../names.js';
import { isImported, unless } from '../../origin.js';
import { isSame } from '../../same.js';
import { undeclaredTokens } from '../messages.js';
import {
  byKey,
  constant,
  described,
  type Fields,
  levels,
  type Mapping,
  mapping,
  type Outline,
  remainder,
  shortFor,
  value,
} from './outline.js';

/** What a reader knows of the item type when it fills in the defaults of a part. */
export interface Known {
  itemType: ItemType;
  attributes: ReadonlyMap<string, Attribute>;
  /** Each with the lookup of its answers. */
  messages: ReadonlyMap<string, string | undefined>;
  activities: ReadonlySet<string>;
  subprocesses: ReadonlySet<string>;
}

/** The inverse of `toTyped`. */
function typed({ type, lookup, maxLength, format = '' }: Typed, like?: Typed): Fields {
  const inherited = like?.type === type ? like : undefined;
  const ownLookup = unless(inherited?.lookup, lookup);
  return {
    type: unless(ownLookup === undefined ? (like?.type ?? 'text') : 'lookup', type),
    lookup: ownLookup,
    maxLength: maxLength === inherited?.maxLength ? undefined : (maxLength ?? 'none'),
    format: unless(inherited?.format ?? '', format),
  };
}

function declaration({ type }: Typed, fields: Fields): Outline {
  return mapping(fields).size === 0 ? type : shortFor('type', fields);
}

function attributeOf({ attributes }: Known, source: ValueSource | undefined): Attribute | undefined {
  return source && 'attribute' in source ? attributes.get(source.attribute) : undefined;
}

export function attributeOutline(attribute: Attribute, { itemType }: Known): Outline {
  return declaration(attribute, {
    ...typed(attribute),
    default: attribute.default && constant(attribute.default),
    ...described(attribute),
    ...levels(attribute, itemType),
    wft: remainder(attribute.wft),
  });
}

export function parameterOutline(parameter: Parameter, known: Known): Outline {
  return declaration(parameter, {
    ...typed(parameter, attributeOf(known, parameter.default)),
    default: value(parameter.default),
    ...described(parameter),
    wft: remainder(parameter.wft),
  });
}

export function lookupOutline(lookup: Lookup, { itemType }: Known): Mapping {
  const isPlain = lookup.codes.every(
    ({ code, meaning, description, wft }) => meaning === meaningOf(code) && !description && !wft,
  );
  const codes = isPlain
    ? lookup.codes.map(({ code }) => constant(code))
    : byKey(lookup.codes, ({ code, meaning, description, wft }) => [
        code,
        shortFor('meaning', { meaning, description, wft: remainder(wft) }),
      ]);
  return mapping({ ...described(lookup), ...levels(lookup, itemType), wft: remainder(lookup.wft), codes });
}

export function messageOutline(message: Message, known: Known): Mapping {
  const declared = declaredAttributes(message, known);
  const [first] = declared;
  const result = first && isPlainResult(first) ? first : undefined;
  return mapping({
    ...described(message),
    ...levels(message, known.itemType),
    subject: unless(message.displayName, message.subject),
    priority: unless(DEFAULT_PRIORITY, message.priority),
    result:
      result &&
      shortFor('lookup', {
        lookup: result.lookup,
        default: value(result.value),
        ...described(result),
        wft: remainder(result.wft),
      }),
    body: message.body,
    html: message.html,
    wft: remainder(message.wft),
    attributes: byKey(declared.slice(result ? 1 : 0), (each) => [
      each.name,
      declaration(each, messageAttributeFields(each, known)),
    ]),
  });
}

function isPlainResult({ name, source, lookup, attach, format }: MessageAttribute): boolean {
  return name === RESULT_ATTRIBUTE && source === 'respond' && lookup !== undefined && !attach && !format;
}

/** Without those at the end that the message's tokens would bring back. */
function declaredAttributes(message: Message, known: Known): MessageAttribute[] {
  const { attributes } = message;
  if (isImported(known.itemType)) return attributes;
  const isBare = (each: MessageAttribute): boolean => mapping(messageAttributeFields(each, known)).size === 0;
  for (let count = attributes.findLastIndex((each) => !isBare(each)) + 1; count < attributes.length; count++) {
    const declared = attributes.slice(0, count);
    const rest = attributes.slice(count).map(({ name }) => name);
    if (isSame(undeclaredTokens({ ...message, attributes: declared }, known.attributes), rest)) return declared;
  }
  return attributes;
}

function messageAttributeFields(attribute: MessageAttribute, known: Known): Fields {
  const namesake = known.attributes.get(attribute.name);
  const isUsual = isSame(attribute.value, namesake && { attribute: namesake.name });
  return {
    ...typed(attribute, attributeOf(known, attribute.value) ?? namesake),
    source: unless('send', attribute.source),
    value: isUsual ? undefined : (value(attribute.value) ?? ''),
    attach: attribute.attach,
    ...described(attribute, namesake),
    wft: remainder(attribute.wft),
  };
}
