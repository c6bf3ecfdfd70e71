import { error, type Finding, type Path } from '../finding.js';
import {
  type Attribute,
  type AttributeType,
  type Described,
  type ItemType,
  internalName,
  type Levelled,
  type Reference,
  type Typed,
  type ValueSource,
} from '../model.js';
import { readable } from '../names.js';
import { toLevels } from '../origin.js';
import type { WrittenReference, WrittenValue } from './fields.js';
import type { WrittenTyped } from './schema.js';
import { KEY, typedKey } from './tree.js';

/** One entry of a mapping by name. */
export interface Entry<Written> {
  name: string;
  typed: string;
  path: Path;
  written: Written | undefined;
}

interface Origin {
  path: Path;
  /** Fields of the model that the file has under another name, or in another place. */
  fields: Record<string, Path>;
}

/** What is known while one file is turned into the model, and where each object of the model came from. */
export class Context {
  readonly findings: Finding[] = [];
  readonly attributes = new Map<string, Attribute>();
  readonly #origins = new WeakMap<object, Origin>();

  constructor(
    readonly itemType: string,
    readonly declared: { messages: Set<string>; activities: Set<string> },
    readonly dropped: readonly Path[],
    readonly file: Levelled & { imported?: boolean },
  ) {}

  from<Made extends object>(path: Path, made: Made, fields: Origin['fields'] = {}): Made {
    this.#origins.set(made, { path, fields });
    return made;
  }

  refuse(path: Path, message: string, fix: string): void {
    this.findings.push(error([...path, KEY], message, fix));
  }

  /** Something that is absent from `path`, which is no news if a part of it could not be read. */
  missing(path: Path, message: string, fix: string, field?: string): void {
    const isDamaged = this.dropped.some((part) => path.every((step, index) => part[index] === step));
    if (!isDamaged) this.refuse(field ? [...path, field] : path, message, fix);
  }

  /** The path in the file of a path in the model. */
  pathInFile(itemType: ItemType, path: Path): Path {
    let value: unknown = itemType;
    let found: Path = [];
    for (const [index, step] of [...path, undefined].entries()) {
      if (typeof value !== 'object' || value === null) break;
      const origin = this.#origins.get(value);
      if (origin && step === undefined) return [...origin.path, KEY];
      if (step === undefined) break;
      if (origin) found = [...(origin.fields[step] ?? [...origin.path, step]), ...path.slice(index + 1)];
      value = Reflect.get(value, step);
    }
    return found;
  }

  /** A name of this item type wins, even if it holds a slash. Any other bare name is taken to be of `otherwise`. */
  reference(written: WrittenReference, among: 'messages' | 'activities', otherwise = this.itemType): Reference {
    if (typeof written !== 'string') {
      return { itemType: internalName(written.itemType), name: internalName(written.name) };
    }
    const name = internalName(written);
    if (this.declared[among].has(name)) return { itemType: this.itemType, name };
    const slash = name.indexOf('/');
    if (slash < 1) return { itemType: otherwise, name };
    return { itemType: name.slice(0, slash).trim(), name: name.slice(slash + 1).trim() };
  }

  /** A part has its item type's levels unless it gives its own. */
  levels({ protectLevel = this.file.protectLevel, customLevel = this.file.customLevel }: Levelled = {}): Levelled {
    return toLevels({ protectLevel, customLevel });
  }

  /** The item attribute that a value refers to. */
  attributeOf(value: ValueSource | undefined): Attribute | undefined {
    return value && 'attribute' in value ? this.attributes.get(value.attribute) : undefined;
  }
}

export function entriesOf<Written>(
  mapping: Record<string, Written | null | undefined> | undefined,
  path: Path,
): Entry<Written>[] {
  return Object.entries(mapping ?? {}).map(([key, written]) => {
    const typed = typedKey(key).trim();
    return { name: internalName(typed), typed, path: [...path, key], written: written ?? undefined };
  });
}

export function toDescribed(typed: string, written: Omit<Partial<Described>, 'name'> = {}): Described {
  const { displayName, description, wft } = written;
  return {
    name: internalName(typed),
    displayName: displayName || readable(typed),
    description: description || undefined,
    wft,
  };
}

/** `DAYS: number` is short for `DAYS: { type: number }`. */
export function inFull<Written extends WrittenTyped>(
  written: AttributeType | Written | undefined,
): Partial<Written> & WrittenTyped {
  const nothing: Partial<Written> = {};
  return typeof written === 'string' ? { ...nothing, type: written } : (written ?? nothing);
}

/** What is not written is taken from `like`, as long as the type stays the same. */
export function toTyped(typed: string, written: WrittenTyped, like?: Typed): Typed {
  const type = written.type ?? (written.lookup === undefined ? (like?.type ?? 'text') : 'lookup');
  const inherited = like?.type === type ? like : undefined;
  return {
    ...toDescribed(typed, written),
    type,
    lookup: optionalName(written.lookup) ?? inherited?.lookup,
    maxLength: written.maxLength === 'none' ? undefined : (written.maxLength ?? inherited?.maxLength),
    format: (written.format ?? inherited?.format) || undefined,
  };
}

export function toValue(written: WrittenValue | undefined): ValueSource | undefined {
  if (written === undefined) return undefined;
  return typeof written === 'string' ? { constant: written } : { attribute: internalName(written.attribute) };
}

/** Where a declaration gives a value, an empty one is none. */
export function unlessEmpty(value: ValueSource | undefined): ValueSource | undefined {
  return value && 'constant' in value && value.constant === '' ? undefined : value;
}

export function optionalName(written: string | undefined): string | undefined {
  return written === undefined ? undefined : internalName(written);
}
