import type { Command } from 'commander';
import { NotFoundError } from '../../errors.js';
import { withClient } from '../context.js';
import { dateTime, print, table } from '../output.js';
import { progressPrinter } from '../progress.js';
import { addDirectoryChanges } from './directory-changes.js';
import { addLdapCommands } from './ldap.js';

const MOST_NAMES_SHOWN = 50;

export function addDirectoryCommands(program: Command): void {
  const directory = program.command('directory').description('manage users and roles');
  directory
    .command('import')
    .description('add or update users and their roles')
    .argument('<file>', 'CSV: name, display_name, email, roles (a|b); optional notification_preference, manager')
    .option('--encoding <name>', 'that of the file, such as shift_jis, if it is not UTF-8 or UTF-16')
    .action(importCsv);
  directory.command('show').description('show a user or role').argument('<name>').action(show);
  addDirectoryChanges(directory);
  addLdapCommands(directory);
}

function importCsv(file: string, { encoding }: { encoding?: string }, command: Command): Promise<void> {
  return withClient(command, async (wf) => {
    const done = await wf.directory.importCsv({ file, encoding, onProgress: progressPrinter() });
    print(command, done, [
      ...(done.warning ? [done.warning] : []),
      `Users: ${done.users} listed, ${done.usersCreated} new, ${done.usersUpdated} changed.`,
      `Roles: ${done.rolesCreated} new.`,
      `Memberships: ${done.membershipsAdded} added, ${done.membershipsRemoved} removed.`,
      ...(done.ignoredColumns.length > 0 ? [`Columns ignored: ${done.ignoredColumns.join(', ')}.`] : []),
    ]);
  });
}

function show(role: string, _options: object, command: Command): Promise<void> {
  return withClient(command, async ({ directory }) => {
    const info = await directory.getRoleInfo2({ role });
    if (!info) {
      // Its refusal says whether the name is unknown, has expired or has not started.
      await directory.getRoleUsers({ role });
      throw new NotFoundError('WF_INVALID_ROLE', `There is no user or role named "${role}".`);
    }
    const isActive = info.status === 'ACTIVE';
    const roles = isActive && info.isUser ? await directory.getUserRoles({ user: role }) : [];
    const members = isActive && !info.isUser ? await directory.getRoleUsers({ role }) : [];
    const { superiors, subordinates } = await directory.getRelationships({ name: role });
    const rows = [
      [info.isUser ? 'User' : 'Role', info.name],
      ['Display name', info.displayName],
      ['Description', info.description],
      ['Status', info.status],
      ['Expires', info.expirationDate && dateTime(info.expirationDate)],
      ['Source', [info.origSystem, info.origSystemId].filter(Boolean).join(' ')],
      ['E-mail', info.emailAddress],
      ['Preference', info.notificationPreference],
      ['Language', info.language],
      ['Territory', info.territory],
      ['Manager', info.manager],
      ['Roles', listed(roles.filter((name) => name !== info.name))],
      ['Members', listed(members)],
      ['Superiors', listed(superiors.map(({ superName }) => superName))],
      ['Subordinates', listed(subordinates.map(({ subName }) => subName))],
    ];
    print(command, { ...info, roles, members, superiors, subordinates }, table(rows.filter(([, value]) => value)));
  });
}

function listed(all: string[]): string {
  const names = [...new Set(all)];
  const hidden = names.length - MOST_NAMES_SHOWN;
  return `${names.slice(0, MOST_NAMES_SHOWN).join(', ')}${hidden > 0 ? ` and ${hidden} more` : ''}`;
}
