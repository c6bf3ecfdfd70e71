import type { Problem, Source } from '../api.js';
import type { Finding } from '../finding.js';
import type { Activity, ItemType, Reference } from '../model.js';
import { resultAttribute } from '../names.js';
import { unless } from '../origin.js';
import { type Reading, unreadable } from '../reading.js';
import { activity, readWithoutNodes } from './activities.js';
import { type Block, childrenOf, Fault, headingOf } from './block.js';
import { readPart, type Setting } from './codec.js';
import { itemType, lookup, message } from './declarations.js';
import { ownerOf } from './fields.js';
import { fileBlock, placeholdersIn, readHeader, USUAL_COMMENTS } from './file.js';
import { lineOf } from './locate.js';
import { type Parsed, parseWft } from './parse.js';
import { remainderOf } from './remainder.js';
import { checkStructure } from './structure.js';

const MOST_FAULTS = 20;

/** Reads a `.wft`. `builtIn` tells what the standard activities are, to a file that has no copy of them. */
export function readWft({ name: file, text }: Source, builtIn: readonly ItemType[]): Reading {
  if (text.trim() === '') return unreadable(file, 'The file is empty.', 'Download it from Oracle again.');
  const faults = new Map<number, Fault>();
  const sources = new WeakMap<object, Block>();
  const attempt = (step: () => void): void => {
    try {
      if (faults.size < MOST_FAULTS) step();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      faults.set(error.line, error);
    }
  };
  let itemTypes: ItemType[] = [];
  attempt(() => {
    const parsed = parseWft(text);
    checkStructure(parsed.file);
    const around = { ...surroundingsOf(parsed.file, builtIn), sources };
    itemTypes = readItemTypes(parsed.file, around, attempt);
    if (faults.size === 0) addOrigins(itemTypes, parsed, around);
  });

  const problemAt = (line: number, { severity, message, fix }: Omit<Finding, 'path'>): Problem => ({
    severity,
    file,
    line,
    column: 1,
    message,
    fix,
  });
  if (faults.size > 0) {
    return {
      drafts: [],
      problems: [...faults].map(([line, { message, fix }]) => problemAt(line, { severity: 'error', message, fix })),
    };
  }
  return {
    drafts: itemTypes.map((read) => ({
      file,
      itemType: read,
      locate: (finding) => problemAt(lineOf(read, finding.path, sources), finding),
    })),
    problems: [],
  };
}

type Surroundings = Omit<Setting, 'itemType'>;

function readItemTypes(file: Block, around: Surroundings, attempt: (step: () => void) => void): ItemType[] {
  const itemTypes = childrenOf(file, 'ITEM_TYPE').map((from) =>
    readPart(itemType, from, { ...around, itemType: ownerOf(from) }),
  );
  const owners = new Map(itemTypes.map((owner) => [owner.name, owner]));
  const each = (entity: string, add: (owner: ItemType, from: Block, setting: Setting) => void): void => {
    for (const from of childrenOf(file, entity)) {
      attempt(() => {
        const owner = owners.get(ownerOf(from));
        if (owner) return add(owner, from, { ...around, itemType: owner.name });
        const what = `${headingOf(from)} is of item type ${ownerOf(from)}, which is not in the file.`;
        throw new Fault(from.line ?? 1, what, 'Add its ITEM_TYPE block, or correct the name.');
      });
    }
  };
  each('LOOKUP_TYPE', (owner, from, setting) => owner.lookups.push(readPart(lookup, from, setting)));
  each('MESSAGE', (owner, from, setting) => owner.messages.push(readPart(message, from, setting)));
  each('ACTIVITY', (owner, from, setting) => owner.activities.push(readPart(activity, from, setting)));
  for (const { activities } of itemTypes)
    activities.sort((one, other) => Number(one.kind === 'process') - Number(other.kind === 'process'));
  return itemTypes;
}

/** Blocks refer forward, so what one needs of another is read when it is first asked for. */
function surroundingsOf(file: Block, builtIn: readonly ItemType[]): Surroundings {
  const inFile = new Set(childrenOf(file, 'ITEM_TYPE').map(ownerOf));
  function finder<Found>(
    entity: string,
    read: (from: Block, setting: Setting) => Found,
  ): (reference: Reference) => Found | undefined {
    const keyOf = (keys: string[]): string => JSON.stringify(keys.map((key) => key.trim().toUpperCase()));
    const blocks = new Map(childrenOf(file, entity).map((from) => [keyOf(from.keys), from]));
    const known = new Map<Block, Found>();
    return ({ itemType, name }) => {
      const from = blocks.get(keyOf([itemType, name]));
      if (from && !known.has(from)) known.set(from, read(from, { ...around, itemType }));
      return from && known.get(from);
    };
  }
  const standard = ({ itemType, name }: Reference): Activity | undefined =>
    builtIn
      .find((own) => own.name === itemType && !inFile.has(itemType))
      ?.activities.find((found) => found.name === name);
  const own = finder('ACTIVITY', readWithoutNodes);
  const around: Surroundings = {
    activity: (reference) => own(reference) ?? standard(reference),
    answers: finder('MESSAGE', (from, setting) => resultAttribute(message.read(from, setting))?.lookup),
    placeholders: placeholdersIn(file),
  };
  return around;
}

function addOrigins(itemTypes: readonly ItemType[], { file, comments }: Parsed, around: Surroundings): void {
  const header = readHeader(file);
  const wft = remainderOf(file, fileBlock(itemTypes, header, [], around));
  const whole = { itemTypes: itemTypes.map(({ name }) => name), comments: unless(USUAL_COMMENTS, comments), wft };
  for (const [index, each] of itemTypes.entries())
    each.origin = { imported: true, ...header, file: index === 0 ? whole : undefined };
}
