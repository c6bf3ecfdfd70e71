import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { ItemType } from '../definitions/model.js';
import { InvalidInputError, messageOf, RefusedError } from '../errors.js';
import { namedFunctions } from './named.js';
import { GENERATED, moduleSource, typesSource } from './source.js';

export interface ScaffoldReport {
  functions: string[];
  module: { file: string; written: boolean };
  types: { file: string };
}

/** Writes the types, and the module unless it exists. Only `force` replaces a file that is the user's. */
export async function scaffold(
  itemTypes: readonly ItemType[],
  file: string,
  { force = false }: { force?: boolean } = {},
): Promise<ScaffoldReport> {
  if (!file.endsWith('.ts')) {
    throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `The module is TypeScript, so ${file} must end in .ts.`);
  }
  const functions = namedFunctions(itemTypes);
  const typesFile = file.replace(/\.ts$/, '.types.ts');
  const written = force || !existsSync(file);
  try {
    if (!force && existsSync(typesFile) && !(await readFile(typesFile, 'utf8')).includes(GENERATED)) {
      const fix = 'Move it, choose another --out, or give --force to replace it and the module.';
      throw new RefusedError('WF_FILE_EXISTS', `${typesFile} was not written by scaffold. ${fix}`);
    }
    await mkdir(dirname(file), { recursive: true });
    await writeFile(typesFile, typesSource(itemTypes, functions));
    const typesPath = `./${basename(typesFile).replace(/ts$/, 'js')}`;
    if (written) await writeFile(file, moduleSource(functions, typesPath), { flag: force ? 'w' : 'wx' });
  } catch (cause) {
    if (cause instanceof RefusedError) throw cause;
    const message = `${file} cannot be written: ${messageOf(cause)}. Choose another place with --out.`;
    throw new InvalidInputError('WF_FILE_UNWRITABLE', message, { cause });
  }
  return { functions: functions.map(({ name }) => name), module: { file, written }, types: { file: typesFile } };
}
