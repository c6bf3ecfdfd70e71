import { createHash } from 'node:crypto';

/** Temporal accepts longer ids, but cannot store them where its own database is PostgreSQL or MySQL. */
const LONGEST = 255;

/** `<itemType>/<itemKey>`. One that is too long ends in a digest of the whole. */
export function workflowId({ itemType, itemKey }: { itemType: string; itemKey: string }): string {
  const id = `${itemType}/${itemKey}`;
  const characters = [...id];
  if (characters.length <= LONGEST) return id;
  const digest = createHash('sha256').update(id).digest('hex');
  return `${characters.slice(0, LONGEST - digest.length - 1).join('')}~${digest}`;
}
