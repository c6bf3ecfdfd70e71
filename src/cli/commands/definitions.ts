import type { Command } from 'commander';
import { type Change, DefinitionError, formatProblem, isError, type Problem } from '../../definitions/api.js';
import { isoDate } from '../arguments.js';
import { withClient } from '../context.js';
import { linesOf, print, table } from '../output.js';

export function addDefinitionCommands(program: Command): void {
  program
    .command('load')
    .description('check definition files, and store what has changed')
    .argument('<file...>')
    .option('--effective-date <date>', 'when new items begin to use the changes (default: now)', isoDate)
    .action(load);

  program
    .command('check')
    .description('report every problem in definition files; needs no server')
    .argument('<file...>')
    .action(checkFiles);
}

function load(files: string[], { effectiveDate }: { effectiveDate?: Date }, command: Command): Promise<void> {
  return withClient(command, async (wf) => {
    const report = await wf.definitions.load({ files, effectiveDate });
    const changes = report.changes.length > 0 ? table(report.changes.map(changeRow)) : ['Nothing has changed.'];
    print(command, report, [...problemLines(report.warnings), ...changes]);
  });
}

async function checkFiles(files: string[], _options: object, command: Command): Promise<void> {
  const { check } = await import('../../definitions/check.js');
  const { problems } = await check({ files });
  if (problems.some(isError)) throw new DefinitionError(problems);
  print(command, { problems }, [...problemLines(problems), 'No errors.']);
}

function problemLines(problems: readonly Problem[]): string[] {
  return problems.map(formatProblem).flatMap(linesOf);
}

function changeRow({ itemType, kind, name, change, version }: Change): string[] {
  const what = kind === 'itemType' ? ['item type', name] : [kind, `${itemType}/${name}`];
  return [change, ...what, version === undefined ? '' : `version ${version}`];
}
