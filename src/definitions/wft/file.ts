import type { Activity, ItemType, Origin, Remainder } from '../model.js';
import { resultAttribute } from '../names.js';
import { BASE_LANGUAGE, DEFAULT_ACCESS_LEVEL, UNPROTECTED, unless } from '../origin.js';
import { Scope } from '../scope.js';
import { activity } from './activities.js';
import { type Block, block, childrenOf, FILE } from './block.js';
import { type Setting, writePart } from './codec.js';
import { itemType, lookup, message } from './declarations.js';
import { name, number, text } from './fields.js';
import { withRemainder } from './remainder.js';
import { defineBlocks } from './schema.js';

export const USUAL_COMMENTS = '# Oracle Workflow Process Definition';

export type Header = Pick<Origin, 'accessLevel' | 'language'>;

type OfFile = Pick<Setting, 'placeholders' | 'sources'>;

export function readHeader(file: Block): Header {
  return {
    accessLevel: unless(DEFAULT_ACCESS_LEVEL, number(file, 'ACCESS_LEVEL', UNPROTECTED, 'whole number')),
    language: unless(BASE_LANGUAGE, name(file, 'LANGUAGE')),
  };
}

/** The file that some item types give, before its own remainder is added. `around` is where else names resolve. */
export function fileBlock(
  itemTypes: readonly ItemType[],
  { accessLevel = DEFAULT_ACCESS_LEVEL, language = BASE_LANGUAGE }: Header,
  around: readonly ItemType[],
  ofFile: OfFile,
): Block {
  const each = (write: (own: ItemType, setting: Setting) => Block[]): Block[] =>
    itemTypes.flatMap((own) => write(own, settingOf(new Scope(own, [...around, ...itemTypes]), ofFile)));
  return block(FILE, [], { VERSION_MAJOR: 2, VERSION_MINOR: 6, LANGUAGE: language, ACCESS_LEVEL: accessLevel }, [
    ...defineBlocks(),
    ...each((own, setting) => [writePart(itemType, own, setting)]),
    ...each((own, setting) => own.lookups.map((part) => writePart(lookup, part, setting))),
    ...each((own, setting) => own.messages.map((part) => writePart(message, part, setting))),
    ...each((own, setting) => interleaved(own.activities).map((part) => writePart(activity, part, setting))),
  ]);
}

function settingOf(scope: Scope, { placeholders, sources }: OfFile): Setting {
  return {
    itemType: scope.own.name,
    activity: (reference) => scope.activity(reference),
    answers(reference) {
      const found = scope.message(reference);
      return found && resultAttribute(found)?.lookup;
    },
    placeholders,
    sources,
  };
}

/** The model lists processes last, and Oracle lists them by name among the other activities. */
function interleaved(activities: readonly Activity[]): Activity[] {
  const processes = activities.filter(({ kind }) => kind === 'process').reverse();
  const merged: Activity[] = [];
  for (const other of activities.filter(({ kind }) => kind !== 'process')) {
    while ((processes.at(-1)?.name ?? other.name) < other.name) merged.push(...processes.splice(-1));
    merged.push(other);
  }
  return [...merged, ...processes.reverse()];
}

/** The Builder saves a role that it could not look up under a made-up name, with the real one as its display name. */
export function placeholdersIn(file: Block): Map<string, string> {
  return new Map(
    childrenOf(file, 'ROLE').flatMap((role) => {
      const [[key = ''], real] = [role.keys, text(role, 'DISPLAY_NAME')];
      return key.startsWith('~WF_TMP') && real ? [[key, real] as const] : [];
    }),
  );
}

export function placeholdersOf(remainder: Remainder = {}): Map<string, string> {
  return placeholdersIn(withRemainder(block(FILE, [], {}), remainder));
}
