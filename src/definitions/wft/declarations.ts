import { LIMITS } from '../limits.js';
import type { ItemType, Lookup, LookupCode, Message } from '../model.js';
import { DEFAULT_PRIORITY, meaningOf } from '../names.js';
import { itemAttribute, messageAttribute } from './attributes.js';
import { block, childrenOf } from './block.js';
import { type Codec, readPart, writePart } from './codec.js';
import { choice, levelledFields, nameOf, number, readLevelled, readOwned, text, trimmed } from './fields.js';

const PERSISTENCES = { temporary: 'TEMP', permanent: 'PERM', synchronous: 'SYNC' };

/** Its lookups, messages and activities are not its children, but blocks of the file. */
export const itemType: Codec<ItemType> = {
  read: (from, around) => ({
    ...readLevelled(from),
    persistence: choice(from, 'PERSISTENCE_TYPE', PERSISTENCES) ?? 'temporary',
    persistenceDays: number(from, 'PERSISTENCE_DAYS', LIMITS.durationDays) ?? 0,
    selector: trimmed(from, 'WF_SELECTOR'),
    attributes: childrenOf(from, 'ITEM_ATTRIBUTE').map((child) => readPart(itemAttribute, child, around)),
    lookups: [],
    messages: [],
    activities: [],
  }),
  write: (part, around) =>
    block(
      'ITEM_TYPE',
      [part.name],
      {
        ...levelledFields(part),
        WF_SELECTOR: part.selector,
        PERSISTENCE_TYPE: PERSISTENCES[part.persistence],
        PERSISTENCE_DAYS: part.persistence === 'temporary' ? part.persistenceDays : part.persistenceDays || undefined,
      },
      part.attributes.map((child) => writePart(itemAttribute, child, around)),
    ),
};

const lookupCode: Codec<LookupCode> = {
  read: (from) => ({
    code: nameOf(from),
    meaning: text(from, 'MEANING') ?? meaningOf(nameOf(from)),
    description: text(from, 'DESCRIPTION'),
  }),
  write: ({ code, meaning, description }) =>
    block('LOOKUP_CODE', [code], { MEANING: meaning, DESCRIPTION: description }),
};

export const lookup: Codec<Lookup> = {
  read: (from, around) => ({
    ...readOwned(from, around),
    codes: childrenOf(from, 'LOOKUP_CODE').map((child) => readPart(lookupCode, child, around)),
  }),
  write: (part, around) =>
    block(
      'LOOKUP_TYPE',
      [part.name],
      { ...levelledFields(part), ITEM_TYPE: around.itemType },
      part.codes.map((child) => writePart(lookupCode, child, around)),
    ),
};

export const message: Codec<Message> = {
  read(from, around) {
    const described = readOwned(from, around);
    return {
      ...described,
      subject: text(from, 'SUBJECT') ?? described.displayName,
      body: text(from, 'BODY'),
      html: text(from, 'HTML_BODY'),
      priority: Math.min(number(from, 'DEFAULT_PRIORITY', 1000, 'whole number') ?? DEFAULT_PRIORITY, 99),
      attributes: childrenOf(from, 'MESSAGE_ATTRIBUTE').map((child) => readPart(messageAttribute, child, around)),
    };
  },
  write: (part, around) =>
    block(
      'MESSAGE',
      [around.itemType, part.name],
      {
        ...levelledFields(part),
        SUBJECT: part.subject,
        BODY: part.body,
        HTML_BODY: part.html,
        DEFAULT_PRIORITY: part.priority,
      },
      part.attributes.map((child) => writePart(messageAttribute, child, around)),
    ),
};
