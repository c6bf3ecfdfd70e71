import { readFile, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { InvalidInputError, messageOf } from '../errors.js';
import { decodeText, withoutMarks } from '../text/decode.js';
import type { CheckRequest, Source } from './api.js';
import { readFormat } from './format/read.js';
import { LIMITS } from './limits.js';
import { type Reading, unreadable } from './reading.js';

const READERS = new Map<string, (source: Source) => Reading>([
  ['.yaml', (source) => readFormat(source, 'yaml')],
  ['.yml', (source) => readFormat(source, 'yaml')],
  ['.json', (source) => readFormat(source, 'json')],
]);

/** Whether a file of this name is in a format that can be loaded. */
export function isDefinitionFile(name: string): boolean {
  return READERS.has(extname(name).toLowerCase());
}

/** One reading for each file and source. What is wrong with a file is a problem in its reading, never a throw. */
export async function readRequest(request: CheckRequest): Promise<Reading[]> {
  const { files = [], sources = [] } = request ?? {};
  const isSource = (source: Source): boolean => typeof source?.name === 'string' && typeof source.text === 'string';
  const isWellFormed =
    Array.isArray(files) &&
    files.every((file) => typeof file === 'string') &&
    Array.isArray(sources) &&
    sources.every(isSource);
  if (!isWellFormed || (request?.files ?? request?.sources) === undefined) {
    const message = 'Name the definitions with files, a list of paths, or sources, a list of { name, text }.';
    throw new InvalidInputError('WFENG_INVALID_ARGUMENT', message);
  }
  const readings: Reading[] = [];
  for (const file of new Set(files)) readings.push(await readFromDisk(file));
  return [...readings, ...sources.map(readSource)];
}

export function readSource({ name, text }: Source): Reading {
  const read = READERS.get(extname(name).toLowerCase());
  if (!read) return unknownFormat(name);
  return Buffer.byteLength(text) > LIMITS.fileBytes ? tooLarge(name) : read({ name, text: withoutMarks(text) });
}

async function readFromDisk(file: string): Promise<Reading> {
  let text: string;
  try {
    const found = await stat(file);
    if (found.isDirectory()) return unreadable(file, 'This is a folder.', 'Name the definition files in it.');
    if (!isDefinitionFile(file)) return unknownFormat(file);
    if (found.size > LIMITS.fileBytes) return tooLarge(file);
    text = decodeText(await readFile(file), file);
  } catch (error) {
    if (error instanceof InvalidInputError) return unreadable(file, error.message, 'UTF-8 and UTF-16 can be read.');
    const isMissing = error instanceof Error && 'code' in error && error.code === 'ENOENT';
    if (isMissing) return unreadable(file, 'There is no such file.', 'Check its name and its folder.');
    return unreadable(file, `The file cannot be read: ${messageOf(error)}.`, 'Check its path and its permissions.');
  }
  return readSource({ name: file, text });
}

function unknownFormat(file: string): Reading {
  const fix = `The name of a definition file ends in one of ${[...READERS.keys()].join(', ')}.`;
  return unreadable(file, 'The name of this file tells no format that can be read.', fix);
}

function tooLarge(file: string): Reading {
  return unreadable(file, `The file is larger than ${LIMITS.fileBytes / 2 ** 20} MB.`, 'Split the item type in two.');
}
