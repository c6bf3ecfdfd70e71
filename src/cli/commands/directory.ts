import type { Command } from 'commander';
import { withClient } from '../context.js';
import { print } from '../output.js';

export function addDirectoryCommands(program: Command): void {
  program
    .command('directory')
    .description('manage users and roles')
    .command('import')
    .description('add or update users and their roles')
    .argument('<file>', 'CSV: name, display_name, email, roles (a|b); optional notification_preference, manager')
    .option('--encoding <name>', 'that of the file, such as shift_jis, if it is not UTF-8 or UTF-16')
    .action(importCsv);
}

function importCsv(file: string, { encoding }: { encoding?: string }, command: Command): Promise<void> {
  return withClient(command, async (wf) => {
    const done = await wf.directory.importCsv({ file, encoding });
    print(command, done, [
      ...(done.warning ? [done.warning] : []),
      `Users: ${done.users} listed, ${done.usersCreated} new, ${done.usersUpdated} changed.`,
      `Roles: ${done.rolesCreated} new.`,
      `Memberships: ${done.membershipsAdded} added, ${done.membershipsRemoved} removed.`,
      ...(done.ignoredColumns.length > 0 ? [`Columns ignored: ${done.ignoredColumns.join(', ')}.`] : []),
    ]);
  });
}
