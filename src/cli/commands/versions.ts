import type { Command } from 'commander';
import type { MigrationReport } from '../../engine/versions/api.js';
import { type Assignments, actorOf, actorOption, addAssignment } from '../arguments.js';
import { withClient } from '../context.js';
import { indent, print } from '../output.js';

interface MigrationOptions {
  map?: Assignments;
  dryRun?: boolean;
  as?: string;
}

export function addVersionCommands(program: Command): void {
  program
    .command('migrate-items')
    .description('move unfinished items to the definitions now in effect')
    .argument('<type>', 'the item type')
    .argument('[key]', 'only this item')
    .option('--map <old=new>', "a node's new label; repeat for more", addAssignment)
    .option('--dry-run', 'say which items would move, and why others cannot')
    .addOption(actorOption())
    .action(migrateItems);
}

function migrateItems(
  itemType: string,
  itemKey: string | undefined,
  options: MigrationOptions,
  command: Command,
): Promise<void> {
  const { map: mapping, dryRun } = options;
  return withClient(command, async (wf) => {
    const report = await wf.engine.migrateItems({ itemType, itemKey, mapping, dryRun, actor: actorOf(options) });
    print(command, report, describe(report, dryRun));
    if (report.refused.length > 0) process.exitCode = 1;
  });
}

function describe({ moved, refused, upToDate }: MigrationReport, dryRun?: boolean): string[] {
  return [
    ...refused.flatMap(({ itemKey, reasons }) => [
      `${itemKey} cannot move:`,
      ...indent(reasons.map(({ message }) => message)),
    ]),
    `${dryRun ? 'Would move' : 'Moved'}: ${moved.length}. Cannot move: ${refused.length}. Already up to date: ${upToDate}.`,
  ];
}
