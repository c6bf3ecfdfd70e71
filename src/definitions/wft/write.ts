import { type Finding, warning } from '../finding.js';
import type { ItemType } from '../model.js';
import { accessLevelOf, isImported } from '../origin.js';
import { isSame } from '../same.js';
import { Scope } from '../scope.js';
import { usedParts } from '../used.js';
import { type Block, childrenOf } from './block.js';
import { restore } from './codec.js';
import { fileBlock, placeholdersOf, readHeader, USUAL_COMMENTS } from './file.js';
import { excessesOf, lossesOf } from './losses.js';
import { prepared } from './prepare.js';
import { printWft } from './print.js';

export interface Loss {
  itemType: ItemType;
  finding: Finding;
}

const PARTS = ['ITEM_TYPE', 'LOOKUP_TYPE', 'MESSAGE', 'ACTIVITY'];

/**
 * Item types as one `.wft`, and what that cannot say of them. As in Oracle's own files, the parts of `around` that they
 * use are copied in. Those that were imported bring their own copies.
 */
export function writeWft(given: readonly ItemType[], around: readonly ItemType[]): { text: string; losses: Loss[] } {
  const first = given.find(({ origin }) => origin?.file) ?? given[0];
  if (!first) throw new Error('A .wft holds at least one item type.');
  const { accessLevel, language, file: { comments = USUAL_COMMENTS, wft = {} } = {} } = first.origin ?? {};
  const header = { accessLevel, language };

  const own = given.map(prepared);
  const others = around.filter((other) => !own.some(({ name }) => name === other.name));
  const copies = usedParts(
    own.filter((itemType) => !isImported(itemType)),
    others,
  ).map(prepared);
  const plain = fileBlock([...own, ...copies], header, others, { placeholders: placeholdersOf(wft) });
  const partsIn = (file: Block): Set<Block> => new Set(PARTS.flatMap((entity) => childrenOf(file, entity)));
  const parts = partsIn(plain);
  const file = restore(plain, wft, (restored) => {
    const found = partsIn(restored);
    return (
      isSame(readHeader(restored), header) && found.size === parts.size && [...found].every((part) => parts.has(part))
    );
  });

  const losses = given.flatMap((itemType) =>
    [...lossesOf(new Scope(itemType, [...others, ...given])), ...headerLosses(itemType, first)].map((finding) => ({
      itemType,
      finding,
    })),
  );
  const excesses = [...excessesOf(file)].map((finding) => ({ itemType: first, finding }));
  return { text: printWft({ file, comments }), losses: [...losses, ...excesses] };
}

function* headerLosses(itemType: ItemType, first: ItemType): Generator<Finding> {
  const fix = 'Convert it to a file of its own.';
  if (accessLevelOf(itemType) !== accessLevelOf(first)) {
    yield warning(['accessLevel'], `A .wft has one access level, so ${itemType.name} gets that of ${first.name}.`, fix);
  }
  if (itemType.origin?.language !== first.origin?.language) {
    yield warning(['language'], `A .wft has one language, so ${itemType.name} gets that of ${first.name}.`, fix);
  }
  if (itemType !== first && itemType.origin?.file?.wft) {
    yield warning(['file'], `The roles and the order of the .wft that ${itemType.name} came from are left out.`, fix);
  }
}
