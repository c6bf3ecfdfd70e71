import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { ItemType } from '../../definitions/model.js';
import { count } from '../../doctor/check.js';
import type { Gap } from '../../scaffold/gaps.js';
import { shellWord } from '../../text/shell.js';
import { keepStandardOutputClear } from '../context.js';
import { indent, print, table } from '../output.js';

export function addScaffoldCommand(program: Command): void {
  program
    .command('scaffold')
    .description('write a typed functions module for definition files; run it again to renew only the types')
    .argument('<file...>')
    .option('--out <file>', 'the module (default: --functions, or functions.ts beside the first file)')
    .option('--force', 'replace the module if it exists')
    .option('--encoding <name>', 'that of the definition files, if it is not UTF-8 or UTF-16')
    .action(writeScaffold);
}

async function writeScaffold(
  files: string[],
  { out, force, encoding }: { out?: string; force?: boolean; encoding?: string },
  command: Command,
): Promise<void> {
  const { readItemTypes } = await import('../../simulator/files.js');
  const { scaffold } = await import('../../scaffold/write.js');
  const file = out ?? command.optsWithGlobals().functions ?? join(dirname(files[0] ?? ''), 'functions.ts');
  const report = await scaffold(await readItemTypes({ files, encoding }), file, { force });
  const functions = count(report.functions.length, 'function');
  print(command, report, [
    `Wrote ${report.types.file}, with the types of ${functions}.`,
    report.module.written ? `Wrote ${file}, for you to fill in.` : `Kept ${file} as it is; --force would replace it.`,
    `To see what is left to do: routeslip check ${[...files, '--functions', file].map(shellWord).join(' ')}`,
  ]);
}

export interface FunctionsReport {
  functions: { named: number } & Record<Gap, string[]>;
  lines: string[];
  hasGaps: boolean;
}

/** For `check --functions`. `itemTypes` are those of the files. */
export async function reportOnFunctions(itemTypes: ItemType[], file: string): Promise<FunctionsReport> {
  const { withBuiltIns } = await import('../../simulator/files.js');
  const { loadFunctions } = await import('../../engine/functions/module.js');
  const { FunctionRegistry } = await import('../../engine/functions/registry.js');
  const { gapsIn } = await import('../../scaffold/gaps.js');
  const { namedFunctions } = await import('../../scaffold/named.js');

  keepStandardOutputClear();
  const named = namedFunctions(withBuiltIns(itemTypes));
  const gaps = gapsIn(new FunctionRegistry(await loadFunctions(file)), named);
  const having = (wanted: Gap): typeof gaps => gaps.filter(({ gap }) => gap === wanted);
  const section = (gap: Gap, heading: string): string[] => {
    const rows = having(gap).map(({ name, role, itemTypes }) => [name, role, itemTypes.join(', ')]);
    return rows.length > 0 ? [heading, ...indent(table(rows))] : [];
  };
  const names = (gap: Gap): string[] => having(gap).map(({ name }) => name);
  return {
    functions: { named: named.length, missing: names('missing'), notPorted: names('notPorted') },
    hasGaps: gaps.length > 0,
    lines: [
      ...section('missing', 'No TypeScript handler:'),
      ...section('notPorted', 'Still notPorted(), so they fail when they are called:'),
      `${file} has a TypeScript handler for ${named.length - gaps.length} of ${count(named.length, 'function')}.`,
    ],
  };
}
