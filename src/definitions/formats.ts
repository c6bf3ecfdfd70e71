import { extname } from 'node:path';
import type { Format } from './api.js';
import { outlineOf } from './format/write/item-type.js';
import { jsonText, yamlText } from './format/write/text.js';
import type { ItemType } from './model.js';
import { type Loss, writeWft } from './wft/write.js';

export const EXTENSIONS = new Map<string, Format>([
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.json', 'json'],
  ['.wft', 'wft'],
]);

export const NAME_IT = `The name of a definition file ends in one of ${[...EXTENSIONS.keys()].join(', ')}.`;

export function formatOf(fileName: string): Format | undefined {
  return EXTENSIONS.get(extname(fileName).toLowerCase());
}

/** The text of a file that holds these item types. `around` are the others that they may use. */
export function writeItemTypes(
  itemTypes: readonly ItemType[],
  format: Format,
  around: readonly ItemType[],
): { text: string; losses: Loss[] } {
  if (format === 'wft') return writeWft(itemTypes, around);
  return { text: (format === 'json' ? jsonText : yamlText)(itemTypes.map(outlineOf)), losses: [] };
}
