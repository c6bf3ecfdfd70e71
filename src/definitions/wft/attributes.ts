import { InvalidInputError } from '../../errors.js';
import { normalizeValue } from '../../values/normalize.js';
import { LIMITS } from '../limits.js';
import {
  type Attribute,
  type AttributeType,
  internalName,
  type MessageAttribute,
  type Parameter,
  type Typed,
  type ValueSource,
} from '../model.js';
import { RESULT_ATTRIBUTE } from '../names.js';
import { type Block, block, type Fields } from './block.js';
import type { Codec } from './codec.js';
import {
  choice,
  describedFields,
  flag,
  levelledFields,
  name,
  nameOf,
  readDescribed,
  readLevelled,
  text,
} from './fields.js';

const TYPES: Record<AttributeType, string> = {
  text: 'VARCHAR2',
  number: 'NUMBER',
  date: 'DATE',
  lookup: 'LOOKUP',
  role: 'ROLE',
  url: 'URL',
  form: 'FORM',
  document: 'DOCUMENT',
  attribute: 'ITEMATTR',
  event: 'EVENT',
};

const VALUE_TYPES = { constant: 'CONSTANT', attribute: 'ITEMATTR' };
const SOURCES = { send: 'SEND', respond: 'RESPOND' };

export const itemAttribute: Codec<Attribute> = {
  read(from) {
    const typed = readTyped(from, 'text');
    const constant = text(from, 'DEFAULT');
    return {
      ...readLevelled(from),
      ...typed,
      default: constant && (storedConstant(constant, typed.type) || undefined),
    };
  },
  write: (attribute) =>
    block('ITEM_ATTRIBUTE', [attribute.name], {
      ...levelledFields(attribute),
      TYPE: TYPES[attribute.type],
      FORMAT: formatOf(attribute),
      ...valueFields('DEFAULT', { constant: attribute.default ?? '' }, attribute.type),
    }),
};

export const parameter: Codec<Parameter> = {
  read(from) {
    const typed = readTyped(from, 'text');
    return { ...typed, default: readArgument(from, 'DEFAULT', typed.type) };
  },
  write: (declared) =>
    block('ACTIVITY_ATTRIBUTE', [declared.name], {
      ...describedFields(declared),
      TYPE: TYPES[declared.type],
      FORMAT: formatOf(declared),
      ...valueFields('DEFAULT', declared.default),
    }),
};

/** RESULT is written with neither a type nor a source: they go without saying. */
export const messageAttribute: Codec<MessageAttribute> = {
  read(from) {
    const isResult = nameOf(from) === RESULT_ATTRIBUTE;
    const typed = readTyped(from, isResult ? 'lookup' : 'text');
    return {
      ...typed,
      source: choice(from, 'SUBTYPE', SOURCES) ?? (isResult ? 'respond' : 'send'),
      value: readValue(from, 'DEFAULT', typed.type),
      attach: flag(from, 'ATTACH') || undefined,
    };
  },
  write(attribute) {
    const { name, type, source, value, attach } = attribute;
    const isResult = name === RESULT_ATTRIBUTE && type === 'lookup' && source === 'respond';
    return block('MESSAGE_ATTRIBUTE', [name], {
      ...describedFields(attribute),
      ...(!isResult && { TYPE: TYPES[type], SUBTYPE: SOURCES[source] }),
      FORMAT: formatOf(attribute),
      ...valueFields('DEFAULT', value, type),
      ATTACH: attach ? 'Y' : undefined,
    });
  },
};

/** FORMAT is a lookup's name, a text's length, or else a mask or a frame. */
function readTyped(from: Block, usualType: AttributeType): Typed {
  const typed = { ...readDescribed(from), type: choice(from, 'TYPE', TYPES) ?? usualType };
  if (typed.type === 'lookup') return { ...typed, lookup: name(from, 'FORMAT') };
  const format = text(from, 'FORMAT');
  const isLength = typed.type === 'text' && /^ *0*[1-9]\d* *$/.test(format ?? '') && Number(format) <= LIMITS.maxLength;
  return isLength ? { ...typed, maxLength: Number(format) } : { ...typed, format };
}

function formatOf({ type, lookup, maxLength, format }: Typed): string | number | undefined {
  if (type === 'lookup') return lookup;
  return type === 'text' ? (maxLength ?? format) : format;
}

export function readValue(from: Block, field: string, type: AttributeType = 'text'): ValueSource | undefined {
  const kind = choice(from, 'VALUE_TYPE', VALUE_TYPES);
  const typed = text(from, field);
  if (typed === undefined) return undefined;
  if (kind === 'attribute') return typed.trim() === '' ? undefined : { attribute: internalName(typed) };
  const constant = storedConstant(typed, type);
  return constant === '' ? undefined : { constant };
}

/** The value of a parameter. A date stays as written, to be read in the installation's time zone. */
export function readArgument(from: Block, field: string, type?: AttributeType): ValueSource | undefined {
  return readValue(from, field, type === 'date' ? 'text' : type);
}

export function valueFields(field: string, value: ValueSource | undefined, type: AttributeType = 'text'): Fields {
  if (value && 'attribute' in value) return { VALUE_TYPE: VALUE_TYPES.attribute, [field]: value.attribute };
  const constant = value?.constant;
  return { VALUE_TYPE: VALUE_TYPES.constant, [field]: type === 'date' ? constant && oracleDate(constant) : constant };
}

/** As a load would store it, so that the spelling in the file is what the remainder keeps. */
function storedConstant(constant: string, type: AttributeType): string {
  try {
    return normalizeValue(constant, { name: '', type }) ?? '';
  } catch (error) {
    if (error instanceof InvalidInputError) return constant;
    throw error;
  }
}

/** Oracle's canonical form of a date, which has no fractions of a second. */
function oracleDate(stored: string): string {
  return stored.replace(/^(\d{4})-(\d\d)-(\d\d)T([\d:]{8})\.000Z$/, '$1/$2/$3 $4');
}
