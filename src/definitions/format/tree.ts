import type { Path } from '../finding.js';

/** What a YAML or JSON document holds. A scalar is a number or a flag only if `String` gives it back as typed. */
export type Value = string | number | boolean | undefined | Value[] | Mapping;

export interface Mapping {
  [key: string]: Value;
}

/** Where an entry's key and its value begin in the text. */
export interface Offsets {
  key: number;
  value: number;
}

export interface Tree {
  root: Value;
  start: number;
  offsets: WeakMap<object, Map<string | number, Offsets>>;
}

/** No file can hold this character, so it marks a key without clashing with any. */
const MARK = '\0';

/** Ends a path that points at an entry's key, not at its value. */
export const KEY = MARK;

/** An object would move a key like `10` to the front, and take `__proto__` for its prototype. Such keys are marked. */
export function storedKey(typed: string): string {
  return /^\d+$/.test(typed) || typed === '__proto__' ? MARK + typed : typed;
}

export function typedKey(stored: string): string {
  return stored.startsWith(MARK) ? stored.slice(MARK.length) : stored;
}

export function isMapping(value: Value): value is Mapping {
  return typeof value === 'object' && !Array.isArray(value);
}

export function valueAt(root: Value, path: Path): Value {
  return path.reduce<Value>((value, step) => {
    if (Array.isArray(value)) return typeof step === 'number' ? value[step] : undefined;
    return isMapping(value) ? value[step] : undefined;
  }, root);
}

/** A scalar is pointed at itself, anything else at its key. A path that leaves the tree stops at the last key on it. */
export function offsetOf({ root, start, offsets }: Tree, path: Path): number {
  let value = root;
  let entry: Offsets = { key: start, value: start };
  for (const step of path) {
    const next = typeof value === 'object' ? offsets.get(value)?.get(step) : undefined;
    if (!next) return entry.key;
    entry = next;
    value = valueAt(value, [step]);
  }
  return typeof value === 'object' ? entry.key : entry.value;
}
