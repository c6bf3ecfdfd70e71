import { type Command, Option } from 'commander';
import { answersAsLines, describeAnswers } from '../../mailer/answers.js';
import type { Notification, WorklistEntry, WorklistRequest } from '../../notifications/api.js';
import { type Assignments, nidArgument, setOption, waitOption, wholeNumber } from '../arguments.js';
import { withClient } from '../context.js';
import { settleAndReport } from '../item-report.js';
import { dateTime, linesOf, print, table } from '../output.js';
import { administratorOption } from './worklist-actions.js';

export function addNotificationCommands(program: Command): void {
  program
    .command('worklist')
    .description("list a user's open notifications, newest first")
    .argument('<user>')
    .option('--limit <count>', 'list no more than this', wholeNumber)
    .addOption(
      new Option('--view <view>', 'which to list (default: open)').choices(['open', 'todo', 'fyi', 'all', 'fromMe']),
    )
    .option('--subject <text>', 'only those whose subject holds this')
    .option('--on-behalf-of <user>', 'the worklist of someone whose proxy the user is')
    .action(worklist);

  program
    .command('notification')
    .description('show a notification, and the answers that it takes')
    .addArgument(nidArgument())
    .action(showNotification);

  program
    .command('respond')
    .description('answer a notification, or close one that needs no answer')
    .addArgument(nidArgument())
    .argument('[result]', 'the answer, by its code or its meaning')
    .requiredOption('--as <user>', 'the recipient, a member of that role, or their proxy')
    .addOption(administratorOption())
    .addOption(setOption('give a value that the notification asks for'))
    .option('--comment <text>', 'a comment to keep with the answer')
    .addOption(waitOption())
    .action(respond);
}

function worklist(user: string, options: Omit<WorklistRequest, 'user'>, command: Command): Promise<void> {
  return withClient(command, async (wf) => {
    const entries = await wf.notifications.worklist({ ...options, user });
    const rows = entries.map((entry) => [
      entry.nid,
      kindOf(entry),
      itemOf(entry),
      entry.subject,
      entry.dueDate && dateTime(entry.dueDate),
    ]);
    const lines = table([['NID', 'KIND', 'ITEM', 'SUBJECT', 'DUE'], ...rows]);
    print(
      command,
      entries,
      entries.length > 0 ? lines : [`${user} has no ${options.view ? 'such' : 'open'} notifications.`],
    );
  });
}

function showNotification(nid: number, _options: object, command: Command): Promise<void> {
  return withClient(command, async (wf) => {
    const notification = await wf.notifications.getInfo({ nid });
    const body = await wf.notifications.getBody({ nid, displayType: 'text/plain' });
    const recipient = await wf.directory.getRoleInfo({ role: notification.recipient });
    const answers = describeAnswers(notification, recipient?.isUser ? recipient.name : undefined);
    print(command, { ...notification, body }, [
      ...heading(notification),
      ...(body.trim() ? ['', ...linesOf(body)] : []),
      ...(notification.status === 'OPEN' ? ['', ...answersAsLines(answers)] : []),
    ]);
  });
}

function heading(notification: Notification): string[] {
  const { subject, recipient, beginDate, dueDate, status, responder, result, comment } = notification;
  return table(
    [
      ['Subject', subject],
      ['To', recipient],
      ['Item', itemOf(notification)],
      ['Sent', dateTime(beginDate)],
      ['Due', dueDate && dateTime(dueDate)],
      ['Status', responder ? `${status} by ${responder}` : status],
      ['Answer', result],
      ['Comment', comment],
    ].filter(([, value]) => value),
  );
}

function kindOf({ status, moreInfoRole, needsResponse }: WorklistEntry): string {
  if (status !== 'OPEN') return status === 'CLOSED' ? 'Closed' : 'Cancelled';
  if (moreInfoRole) return `Question to ${moreInfoRole}`;
  return needsResponse ? 'To do' : 'FYI';
}

function itemOf({ itemType, itemKey }: WorklistEntry): string {
  return itemKey === null ? itemType : `${itemType}/${itemKey}`;
}

interface RespondOptions {
  as: string;
  administrator?: boolean;
  set?: Assignments;
  comment?: string;
}

function respond(nid: number, result: string | undefined, options: RespondOptions, command: Command): Promise<void> {
  const { as: responder, administrator: asAdministrator, set: attributes, comment } = options;
  return withClient(command, async (wf) => {
    const { needsResponse, itemType, itemKey } = await wf.notifications.getInfo({ nid });
    // An answer to an FYI is passed on all the same, so that it is refused and not silently lost.
    const isAnswer = needsResponse || [result, attributes, comment].some((given) => given !== undefined);
    if (isAnswer) await wf.notifications.respond({ nid, responder, asAdministrator, result, attributes, comment });
    else await wf.notifications.close({ nid, responder, asAdministrator });
    if (itemKey !== null) return settleAndReport(command, wf, { itemType, itemKey });
    const closed = await wf.notifications.getInfo({ nid });
    print(command, closed, heading(closed));
  });
}
