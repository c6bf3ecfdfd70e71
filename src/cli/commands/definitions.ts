import { type Command, InvalidArgumentError } from 'commander';
import { type Change, DefinitionError, formatProblem, isError, type Problem } from '../../definitions/api.js';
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

/** Without an offset, in the terminal's time zone. */
function isoDate(text: string): Date {
  const [, day, time = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d\S*))?$/.exec(text) ?? [];
  const date = new Date(`${day}T${time}`);
  // JavaScript would read 30 February as a day in March.
  if (day && !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day)) return date;
  throw new InvalidArgumentError('It must be a date such as 2030-01-31 or 2030-01-31T17:00:00Z.');
}
