/** A `BEGIN` block, a `DEFINE` block, or the whole of a file. */
export interface Block {
  entity: string;
  keys: string[];
  /** In the file's order: each field's value by the field's name, and each child block by its heading. */
  members: Map<string, string | Block>;
  /** Only a block that was read has lines. */
  line?: number;
  fieldLines?: Map<string, number>;
}

/** The entity of the file itself, whose fields are the header. */
export const FILE = '';

/** The entity of a block of the schema. Its key is the entity that it defines. */
export const DEFINE = 'DEFINE';

/** Something that is wrong at one line of a file. */
export class Fault extends Error {
  constructor(
    readonly line: number,
    message: string,
    readonly fix: string,
  ) {
    super(message);
  }
}

export type Fields = Record<string, string | number | undefined>;

/** An empty field is left out, as in Oracle. */
export function block(entity: string, keys: string[], fields: Fields, children: readonly Block[] = []): Block {
  const members: Block['members'] = new Map();
  for (const name in fields) {
    const value = fields[name];
    if (value !== undefined && value !== '') members.set(name, String(value));
  }
  for (const child of children) members.set(headingOf(child), child);
  return { entity, keys, members };
}

export function childrenOf({ members }: Block, entity?: string): Block[] {
  const children: Block[] = [];
  for (const member of members.values()) {
    if (typeof member !== 'string' && (entity === undefined || member.entity === entity)) children.push(member);
  }
  return children;
}

/** What tells a block from its siblings, such as `ACTIVITY LOANS "LEND A BOOK"`. */
export function headingOf({ entity, keys }: Pick<Block, 'entity' | 'keys'>): string {
  let heading = entity;
  for (const key of keys) heading += ` ${/^[^\s"]+$/.test(key) ? key : JSON.stringify(key)}`;
  return heading;
}

const HEADING = /^([A-Z][A-Z0-9_]*)((?: (?:[^\s"]+|"(?:[ !#-[\]-\uffff]|\\["\\bfnrt]|\\u[0-9a-f]{4})+"))*)$/;

/** The inverse of `headingOf`. The name of a field gives no keys, and anything else nothing. */
export function parseHeading(heading: string): Pick<Block, 'entity' | 'keys'> | undefined {
  const [, entity, rest = ''] = HEADING.exec(heading) ?? [];
  const keys = rest.match(/"(?:[^"\\]|\\.)*"|[^ ]+/gs) ?? [];
  return entity ? { entity, keys: keys.map((key) => (key.startsWith('"') ? JSON.parse(key) : key)) } : undefined;
}
