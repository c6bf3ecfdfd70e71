import { type Block, block, DEFINE, FILE } from './block.js';

interface Entity {
  /** In the order in which they are written, each with its class and type. */
  fields: Record<string, string>;
  children?: string[];
}

const key = (size: number): string => `KEY VARCHAR2(${size})`;
const base = (size: number): string => `BASE VARCHAR2(${size})`;
const translated = (size: number): string => `TRANS VARCHAR2(${size})`;

const NUMBER = 'BASE NUMBER';
const ROLE = 'BASE REFERENCES ROLE';
const ITEM_TYPE = 'BASE REFERENCES ITEM_TYPE';

const NAMED = { NAME: key(30), DISPLAY_NAME: translated(80), DESCRIPTION: translated(240) };
const LEVELLED = { ...NAMED, PROTECT_LEVEL: NUMBER, CUSTOM_LEVEL: NUMBER };
const OWNED = { ITEM_TYPE: 'KEY REFERENCES ITEM_TYPE', ...LEVELLED };
const VALUED = { FORMAT: base(240), VALUE_TYPE: base(8), DEFAULT: base(4000) };
const ROLES = { READ_ROLE: ROLE, WRITE_ROLE: ROLE, EXECUTE_ROLE: ROLE };

/** Format 2.6. */
const ENTITIES = new Map<string, Entity>(
  Object.entries<Entity>({
    [FILE]: {
      fields: { VERSION_MAJOR: NUMBER, VERSION_MINOR: NUMBER, LANGUAGE: base(30), ACCESS_LEVEL: NUMBER },
      children: ['ITEM_TYPE', 'LOOKUP_TYPE', 'MESSAGE', 'ACTIVITY', 'ROLE'],
    },
    ITEM_TYPE: {
      fields: {
        ...LEVELLED,
        NAME: key(8),
        WF_SELECTOR: base(240),
        ...ROLES,
        PERSISTENCE_TYPE: base(8),
        PERSISTENCE_DAYS: NUMBER,
      },
      children: ['ITEM_ATTRIBUTE'],
    },
    ITEM_ATTRIBUTE: { fields: { ...LEVELLED, TYPE: base(8), ...VALUED } },
    LOOKUP_TYPE: { fields: { ...LEVELLED, ITEM_TYPE }, children: ['LOOKUP_CODE'] },
    LOOKUP_CODE: { fields: { NAME: key(30), MEANING: translated(80), DESCRIPTION: translated(240) } },
    MESSAGE: {
      fields: {
        ...OWNED,
        SUBJECT: translated(240),
        BODY: translated(4000),
        HTML_BODY: translated(4000),
        DEFAULT_PRIORITY: NUMBER,
        READ_ROLE: ROLE,
        WRITE_ROLE: ROLE,
      },
      children: ['MESSAGE_ATTRIBUTE'],
    },
    MESSAGE_ATTRIBUTE: { fields: { ...NAMED, TYPE: base(8), SUBTYPE: base(8), ...VALUED, ATTACH: base(1) } },
    ACTIVITY: {
      fields: {
        ...OWNED,
        TYPE: base(8),
        FUNCTION: base(240),
        FUNCTION_TYPE: base(30),
        RESULT_TYPE: base(30),
        RERUN: base(8),
        COST: NUMBER,
        ...ROLES,
        ICON_NAME: base(30),
        MESSAGE: base(30),
        ERROR_PROCESS: base(30),
        ERROR_ITEM_TYPE: base(8),
        EXPAND_ROLE: base(1),
        RUNNABLE: base(1),
        EVENT_FILTER: base(240),
        EVENT_TYPE: base(30),
      },
      children: ['ACTIVITY_ATTRIBUTE', 'PROCESS_ACTIVITY'],
    },
    ACTIVITY_ATTRIBUTE: { fields: { ...NAMED, TYPE: base(8), ...VALUED } },
    PROCESS_ACTIVITY: {
      fields: {
        LABEL: key(30),
        ACTIVITY_ITEM_TYPE: ITEM_TYPE,
        ACTIVITY_NAME: base(30),
        START_END: base(8),
        DEFAULT_RESULT: base(30),
        ICON_GEOMETRY: base(2000),
        VALUE_TYPE: base(8),
        PERFORM_ROLE: ROLE,
        USER_COMMENT: base(4000),
      },
      children: ['ACTIVITY_ATTRIBUTE_VALUE', 'ACTIVITY_TRANSITION'],
    },
    ACTIVITY_ATTRIBUTE_VALUE: { fields: { NAME: key(30), VALUE_TYPE: base(8), VALUE: base(4000) } },
    ACTIVITY_TRANSITION: {
      fields: {
        FROM: 'KEY REFERENCES PROCESS_ACTIVITY',
        TO: 'KEY REFERENCES PROCESS_ACTIVITY',
        ARROW_GEOMETRY: base(2000),
      },
    },
    ROLE: {
      fields: {
        NAME: key(320),
        DISPLAY_NAME: base(360),
        DESCRIPTION: base(1000),
        NOTIFICATION_PREFERENCE: base(8),
        LANGUAGE: base(30),
        TERRITORY: base(30),
        EMAIL_ADDRESS: base(320),
        FAX: base(240),
        STATUS: base(8),
        EXPIRATION_DATE: 'BASE DATE',
      },
    },
  }),
);

/** The blocks that a file's DEFINE section has for the children of an entity. */
export function defineBlocks(parent = FILE): Block[] {
  return childEntities(parent).map((name) =>
    block(DEFINE, [name], ENTITIES.get(name)?.fields ?? {}, defineBlocks(name)),
  );
}

export function isEntity(name: string): boolean {
  return ENTITIES.has(name);
}

export function childEntities(entity: string): string[] {
  return ENTITIES.get(entity)?.children ?? [];
}

export function keyNames(entity: string): string[] {
  return Object.entries(ENTITIES.get(entity)?.fields ?? {}).flatMap(([name, type]) =>
    type.startsWith('KEY') ? name : [],
  );
}

/** The levels are declared after the display name, and written before it. */
export function fieldOrder(entity: string): string[] {
  const fields = Object.keys(ENTITIES.get(entity)?.fields ?? {});
  return fields.includes('PROTECT_LEVEL') ? [...new Set(['PROTECT_LEVEL', 'CUSTOM_LEVEL', ...fields])] : fields;
}

/** The most bytes that Oracle has room for in a key or a field. */
export function sizeOf(entity: string, field: string): number | undefined {
  const size = /\((\d+)\)/.exec(ENTITIES.get(entity)?.fields[field] ?? '')?.[1];
  return size === undefined ? undefined : Number(size);
}
