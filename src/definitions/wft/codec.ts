import type { Activity, HasRemainder, Reference, Remainder } from '../model.js';
import { type Block, Fault } from './block.js';
import { remainderOf, withRemainder } from './remainder.js';

/** What a block's meaning depends on, outside the block. */
export interface Setting {
  itemType: string;
  /** A process may come without its nodes. */
  activity(reference: Reference): Activity | undefined;
  /** The lookup of a message's RESULT. */
  answers(message: Reference): string | undefined;
  /** The roles that the Builder's placeholders stand for. */
  placeholders: ReadonlyMap<string, string>;
  /** While a file is read: the block that each part came from, which is also what writing it would give. */
  sources?: WeakMap<object, Block>;
}

/** Both directions for one entity. Neither need be exact: `readPart` keeps whatever they would lose. */
export interface Codec<Part extends HasRemainder, Around extends Setting = Setting> {
  read(block: Block, around: Around): Part;
  write(part: Part, around: Around): Block;
}

export function readPart<Part extends HasRemainder, Around extends Setting>(
  codec: Codec<Part, Around>,
  block: Block,
  around: Around,
): Part {
  const part = codec.read(block, around);
  part.wft = remainderOf(block, codec.write(part, around));
  around.sources?.set(part, block);
  return part;
}

export function writePart<Part extends HasRemainder, Around extends Setting>(
  codec: Codec<Part, Around>,
  part: Part,
  around: Around,
): Block {
  const source = around.sources?.get(part);
  if (source) return source;
  const plain = codec.write(part, around);
  if (!part.wft) return plain;
  const rewritten = (block: Block): Block => codec.write(codec.read(block, around), around);
  return restore(plain, part.wft, (block) => !remainderOf(rewritten(block), rewritten(plain)));
}

/** The model wins: an entry of a remainder that an edit has outdated, and that would undo the edit, is left out. */
export function restore(plain: Block, remainder: Remainder, meansTheSame: (block: Block) => boolean): Block {
  const attempt = (entries: Remainder): Block | undefined => {
    const restored = withRemainder(plain, entries);
    try {
      return meansTheSame(restored) ? restored : undefined;
    } catch (error) {
      if (error instanceof Fault) return undefined;
      throw error;
    }
  };
  const whole = attempt(remainder);
  if (whole) return whole;
  const kept: Remainder = {};
  for (const [name, entry] of Object.entries(remainder)) if (attempt({ ...kept, [name]: entry })) kept[name] = entry;
  return withRemainder(plain, kept);
}
