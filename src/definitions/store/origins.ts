import type { Database, Transaction } from '../../db/database.js';
import type { Merge, Merged } from '../merge.js';
import type { ItemType, WftFile } from '../model.js';
import { BUILT_IN_TYPES } from '../names.js';
import { isImported, languageOf } from '../origin.js';
import { eachList, namesOf } from '../parts.js';
import type { Draft } from '../reading.js';
import { byName } from '../scope.js';
import type { Layout, StoredType } from './stored.js';

/** The `.wft` that an item type came from, as far as that is not stored elsewhere. */
export interface StoredFile {
  file: WftFile;
  /** Its copies of the built-in item types, which are kept for a download alone. */
  copies: ItemType[];
}

/** Stores what a download needs beyond the definitions. None of it concerns items, so it makes no revision. */
export async function writeOrigins(
  tx: Transaction,
  merge: Merge,
  drafts: readonly Draft[],
  stored: ReadonlyMap<string, StoredType>,
): Promise<void> {
  for (const merged of merge.merged.values()) {
    const { name, origin } = merged.itemType;
    const file = merged.whole && fileOf(merged.whole, drafts);
    await tx.rows(
      `with wanted as (
         select $2::jsonb as origin, $3::jsonb as layout, case when $5 then coalesce($4::jsonb, wft_file) end as wft_file
         from routeslip.item_type where name = $1)
       update routeslip.item_type t set origin = w.origin, layout = w.layout, wft_file = w.wft_file from wanted w
       where name = $1 and (t.origin, t.layout, t.wft_file) is distinct from (w.origin, w.layout, w.wft_file)`,
      [
        name,
        origin && JSON.stringify({ ...origin, file: undefined }),
        JSON.stringify(layoutOf(merged, stored.get(name)?.layout)),
        file && JSON.stringify(file),
        isImported(merged.itemType),
      ],
    );
  }
}

function layoutOf({ itemType, whole }: Merged, old: Layout | undefined): Layout {
  const owned = byName(itemType.lookups);
  return {
    order: eachList((list) => [
      ...new Set([...(whole ? namesOf(whole.itemType[list]) : (old?.order[list] ?? [])), ...namesOf(itemType[list])]),
    ]),
    borrowed: (whole?.itemType.lookups ?? old?.borrowed ?? []).filter(({ name }) => !owned.has(name)),
  };
}

/** The item types of one `.wft` may have been converted to a file each. */
function fileOf(draft: Draft, drafts: readonly Draft[]): StoredFile | undefined {
  const inLanguage = drafts.filter(({ itemType }) => languageOf(itemType) === languageOf(draft.itemType));
  const nearestFirst = [...inLanguage.filter(({ file }) => file === draft.file), ...inLanguage].map(
    ({ itemType }) => itemType,
  );
  const file = nearestFirst
    .map(({ origin }) => origin?.file)
    .find((each) => each?.itemTypes.includes(draft.itemType.name));
  const copies = BUILT_IN_TYPES.filter((name) => file?.itemTypes.includes(name)).flatMap(
    (name) => nearestFirst.find((copy) => copy.name === name) ?? [],
  );
  return file && { file, copies };
}

export async function readStoredFile(db: Database, itemType: string): Promise<StoredFile | undefined> {
  const [row] = await db.rows<{ wft_file: StoredFile | null }>(
    'select wft_file from routeslip.item_type where name = $1',
    [itemType],
  );
  return row?.wft_file ?? undefined;
}
