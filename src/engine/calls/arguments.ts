import { type Database, one } from '../../db/database.js';
import { internalName } from '../../definitions/model.js';
import { InvalidInputError } from '../../errors.js';
import type { ItemId } from '../api.js';

export function requiredText(value: unknown, name: string): string {
  const text = Number.isSafeInteger(value) || typeof value === 'bigint' ? String(value) : value;
  if (typeof text === 'string' && text !== '' && !/\0|\p{Surrogate}/u.test(text)) return text;
  const problem = text === undefined || text === null || text === '' ? 'is missing' : 'must be plain text';
  throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `The argument ${name} ${problem}.`);
}

export function requiredName(value: unknown, name: string): string {
  return internalName(requiredText(value, name));
}

export function optionalName(value: unknown, name: string): string | undefined {
  return value === undefined || value === null || value === '' ? undefined : requiredName(value, name);
}

/** The item type as it is stored, and the key as it was given. */
export function typeAndKey(item: ItemId): [itemType: string, itemKey: string] {
  return [requiredName(item?.itemType, 'itemType'), requiredText(item?.itemKey, 'itemKey')];
}

export async function idOf(db: Database, item: ItemId): Promise<number> {
  return (await one<{ id: number }>(db, 'select routeslip.item_id($1, $2) as id', typeAndKey(item))).id;
}
