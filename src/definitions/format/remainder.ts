import type { Remainder } from '../model.js';
import { DEFINE, parseHeading } from '../wft/block.js';

/** A remainder from what a file holds under `wft`. Nothing if that could not be written to a `.wft`. */
export function toRemainder(written: object): Remainder | undefined {
  const remainder: Remainder = {};
  for (const [member, value] of Object.entries(written)) {
    const entry = toEntry(member, value);
    if (entry === undefined) return undefined;
    remainder[member] = entry;
  }
  return remainder;
}

function toEntry(member: string, value: unknown): Remainder[string] | undefined {
  if (member === 'keys' || member === 'order') {
    return Array.isArray(value) && value.every(isScalar) ? value.map(String) : undefined;
  }
  const heading = parseHeading(member);
  if (!heading || Array.isArray(value) || (heading.entity === DEFINE && !/^DEFINE( \w+)?$/.test(member)))
    return undefined;
  if (value === undefined || value === null) return null;
  if (heading.keys.length === 0) return isScalar(value) ? String(value) : undefined;
  return typeof value === 'object' ? toRemainder(value) : undefined;
}

function isScalar(value: unknown): boolean {
  return value !== undefined && typeof value !== 'object';
}
