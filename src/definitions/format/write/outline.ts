import type { Described, Levelled, Remainder, ValueSource } from '../../model.js';
import { readable } from '../../names.js';
import { levelsOf, unless } from '../../origin.js';

/** What a file will hold. Mappings are Maps, because an object would move a key like `10` to the front. */
export type Outline = string | number | boolean | null | Outline[] | Mapping;

export type Mapping = Map<string, Outline>;

export type Fields = Record<string, Outline | undefined>;

export function mapping(fields: Fields): Mapping {
  return new Map(Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])));
}

/** A mapping by name. Nothing if it would be empty. */
export function byKey<Part>(parts: Iterable<Part>, entry: (part: Part) => [string, Outline]): Mapping | undefined {
  const entries = new Map([...parts].map(entry));
  return entries.size > 0 ? entries : undefined;
}

/** A mapping that has nothing but `field` shrinks to that field's value. */
export function shortFor(field: string, fields: Fields): Outline {
  const whole = mapping(fields);
  return (whole.size === 1 ? whole.get(field) : undefined) ?? whole;
}

/** A constant that reads back the same as a number needs no quotes. */
export function constant(text: string): Outline {
  return /^-?[\d.]+$/.test(text) && String(Number(text)) === text ? Number(text) : text;
}

export function value(source: ValueSource | undefined): Outline | undefined {
  return source && ('attribute' in source ? mapping({ attribute: source.attribute }) : constant(source.constant));
}

/** `like` is what a reader would take them from if they were left out. */
export function described({ name, displayName, description = '' }: Described, like?: Described): Fields {
  return {
    displayName: unless(like?.displayName ?? readable(name), displayName),
    description: unless(like?.description ?? '', description),
  };
}

export function levels(part: Levelled, inherited: Levelled): Fields {
  const [own, usual] = [levelsOf(part), levelsOf(inherited)];
  return {
    protectLevel: unless(usual.protectLevel, own.protectLevel),
    customLevel: unless(usual.customLevel, own.customLevel),
  };
}

/** Sorted, so that a file is the same whether or not it has been through the database. */
export function remainder(kept: Remainder | undefined): Mapping | undefined {
  const entry = (member: Remainder[string] = null): Outline => {
    if (typeof member === 'string') return constant(member);
    return member === null || Array.isArray(member) ? member : (remainder(member) ?? null);
  };
  return (
    kept &&
    new Map(
      Object.keys(kept)
        .sort()
        .map((key) => [key, entry(kept[key])]),
    )
  );
}
