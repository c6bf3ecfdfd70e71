import type { Database, Transaction } from '../db/database.js';
import { InvalidInputError } from '../errors.js';
import { DefinitionError, isError, type LoadReport, type LoadRequest, type Problem } from './api.js';
import { builtInDrafts } from './built-ins.js';
import { checkItemType } from './checks/index.js';
import { readRequest } from './files.js';
import type { ItemType } from './model.js';
import type { Draft, Reading } from './reading.js';
import { afterLoading, gather, inOrder, review } from './review.js';
import { Scope } from './scope.js';
import { differenceOf } from './store/difference.js';
import { databaseTime, itemTypesAt, momentsFrom, readStored } from './store/stored.js';
import { writeRevision } from './store/write.js';

/** Checks definitions against each other and what is stored, then stores what has changed: all of it, or nothing. */
export async function load(db: Database, request: LoadRequest): Promise<LoadReport> {
  const effectiveDate = request?.effectiveDate;
  if (effectiveDate !== undefined && !(effectiveDate instanceof Date && effectiveDate.getUTCFullYear() <= 9999)) {
    throw new InvalidInputError(
      'WFENG_INVALID_ARGUMENT',
      'effectiveDate must be a valid Date, in the year 9999 at the latest.',
    );
  }
  const reading = gather(await readRequest(request));
  return db.transaction((tx) => store(tx, reading, effectiveDate));
}

/** Stores WFSTD and WFERROR as this version of Routeslip ships them. */
export function loadBuiltIns(db: Database): Promise<LoadReport> {
  return db.transaction((tx) => store(tx, { drafts: builtInDrafts(), problems: [] }));
}

async function store(
  tx: Transaction,
  { drafts, problems: unread }: Reading,
  effectiveDate?: Date,
): Promise<LoadReport> {
  await tx.rows("select pg_advisory_xact_lock(hashtext('routeslip.load'))");
  const now = await databaseTime(tx);
  const effectiveAt = effectiveDate && effectiveDate > now ? effectiveDate : now;
  const stored = await readStored(tx, effectiveAt);
  // Other item types may have changes set for later, and the drafts must fit them on each side of those dates.
  const surroundings = momentsFrom(stored, effectiveAt).map((moment) => itemTypesAt(stored, moment));

  const problems = inOrder([...unread, ...surroundings.flatMap((existing) => review(drafts, existing))]);
  if (problems.some(isError)) throw new DefinitionError(problems);

  const differences = drafts
    .map(({ itemType }) => differenceOf(itemType, stored.get(itemType.name), effectiveAt))
    .filter(({ changes }) => changes.length > 0);
  if (differences.length > 0) {
    const damage = surroundings.flatMap((existing) => damageToOthers(drafts, existing));
    if (damage.length > 0) throw new DefinitionError(inOrder([...problems, ...damage]));
    await writeRevision(tx, differences, effectiveAt);
  }
  return { changes: differences.flatMap(({ changes }) => changes), warnings: problems };
}

/** The errors that stored item types would have after the load, and do not have now. */
function damageToOthers(drafts: readonly Draft[], existing: readonly ItemType[]): Problem[] {
  const loaded = new Set(drafts.map(({ itemType }) => itemType.name));
  const errorsOf = (itemType: ItemType, around: readonly ItemType[]): string[] =>
    checkItemType(new Scope(itemType, around))
      .filter(isError)
      .map(({ message }) => message);
  const after = afterLoading(drafts, existing);
  return existing
    .filter(({ name }) => !loaded.has(name))
    .flatMap((other) => {
      const errors = errorsOf(other, after);
      if (errors.length === 0) return [];
      const old = new Set(errorsOf(other, existing));
      const breaks = (around: ItemType[], message: string): boolean => errorsOf(other, around).includes(message);
      return [...new Set(errors)]
        .filter((message) => !old.has(message))
        .map((message): Problem => {
          const culprit = drafts.find((draft) => breaks(afterLoading([draft], existing), message)) ?? drafts[0];
          return {
            severity: 'error',
            file: culprit?.file ?? other.name,
            message: `This would break the stored item type ${other.name}. ${message}`,
            fix: `Keep what ${other.name} uses, or load a new ${other.name} together with this file.`,
          };
        });
    });
}
