import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { InvalidInputError, messageOf } from '../errors.js';
import { encodeText } from '../text/decode.js';
import { DefinitionError, type Format, isError, type Problem } from './api.js';
import { builtInItemTypes } from './built-ins.js';
import { checkReading } from './check.js';
import { readRequest } from './files.js';
import { error } from './finding.js';
import { formatOf, NAME_IT, writeItemTypes } from './formats.js';
import { inOrderOf } from './parts.js';
import type { Draft, Reading } from './reading.js';
import { gather, inOrder } from './review.js';

export interface ConvertRequest {
  /** A definition file, or a folder of them. */
  input: string;
  /** A file, whose name tells its format, or a folder, which gets a YAML file for each item type. */
  output: string;
  encoding?: string;
  outputEncoding?: string;
}

/** Writes definitions in another format. Nothing is written if they have an error. */
export async function convert({
  input,
  output,
  encoding,
  outputEncoding,
}: ConvertRequest): Promise<{ files: string[]; warnings: Problem[] }> {
  const toFolder = /[/\\]$/.test(output) || (await isFolder(output)) || extname(output) === '';
  const format = toFolder ? 'yaml' : outputFormat(output);
  const reading = gather(await readRequest({ files: await filesAt(input), encoding }));
  const { drafts, warnings } = checkedDrafts(reading);
  const groups = toFolder
    ? drafts.map((draft) => ({ file: join(output, `${fileNameOf(draft)}.yaml`), drafts: [draft] }))
    : [{ file: output, drafts }];
  const written = groups.map(({ file, drafts: held }) => ({ file, ...writeDrafts(held, format) }));
  for (const { file, text } of written) await saveText(file, text, outputEncoding);
  return {
    files: written.map(({ file }) => file),
    warnings: inOrder([...warnings, ...written.flatMap(({ losses }) => losses)]),
  };
}

/** The drafts of a reading that has no error, in the order of the `.wft` that they came from. */
export function checkedDrafts(reading: Reading): { drafts: Draft[]; warnings: Problem[] } {
  const named = reading.drafts.map((draft) => ({ name: draft.itemType.name, draft }));
  const repeats = named.flatMap(({ name, draft }) => {
    const first = named.find((other) => other.name === name)?.draft ?? draft;
    const finding = error(
      ['name'],
      `Item type ${name} is also defined in ${first.file}.`,
      'Convert the two files apart.',
    );
    return first === draft ? [] : (draft.locate(finding) ?? []);
  });
  const problems = inOrder([...checkReading(reading).problems, ...repeats]);
  if (problems.some(isError)) throw new DefinitionError(problems);
  const order = reading.drafts.flatMap(({ itemType }) => itemType.origin?.file?.itemTypes ?? []);
  return { drafts: inOrderOf(order, named).map(({ draft }) => draft), warnings: problems };
}

export function writeDrafts(drafts: readonly Draft[], format: Format): { text: string; losses: Problem[] } {
  const { text, losses } = writeItemTypes(
    drafts.map(({ itemType }) => itemType),
    format,
    builtInItemTypes(),
  );
  return {
    text,
    losses: losses.flatMap(
      ({ itemType, finding }) => drafts.find((draft) => draft.itemType === itemType)?.locate(finding) ?? [],
    ),
  };
}

export function outputFormat(file: string): Format {
  const format = formatOf(file);
  if (format) return format;
  throw new InvalidInputError('WF_FILE_FORMAT', `The name ${file} tells no format that can be written. ${NAME_IT}`);
}

/** Replaces the file whole or not at all. */
export async function saveText(file: string, text: string, encoding?: string): Promise<void> {
  const bytes = encodeText(text, file, encoding);
  const unfinished = `${file}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(unfinished, bytes);
    await rename(unfinished, file);
  } catch (cause) {
    await rm(unfinished, { force: true }).catch(() => undefined);
    throw new InvalidInputError('WF_FILE_UNWRITABLE', `${file} cannot be written: ${messageOf(cause)}.`, { cause });
  }
}

async function filesAt(path: string): Promise<string[]> {
  if (!(await isFolder(path))) return [path];
  const names = (await readdir(path)).filter((name) => formatOf(name) && !name.startsWith('.')).sort();
  if (names.length > 0) return names.map((name) => join(path, name));
  throw new InvalidInputError('WF_FILE_UNREADABLE', `The folder ${path} holds no definition file. ${NAME_IT}`);
}

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** An item type's name may hold characters that a file's may not. */
function fileNameOf({ itemType }: Draft): string {
  return itemType.name.replace(
    /^\.|[\\<>"|?*%]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
