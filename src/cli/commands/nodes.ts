import type { Command } from 'commander';
import type { EngineApi, NodeRequest } from '../../engine/api.js';
import { RefusedError } from '../../errors.js';
import { actorOf, actorOption, waitOption } from '../arguments.js';
import { withClient } from '../context.js';
import { settleAndReport } from '../item-report.js';
import { itemCommand } from './items.js';

type NodeChange = (engine: EngineApi, request: NodeRequest & { result?: string }) => Promise<void>;

export function addNodeCommands(program: Command): void {
  nodeCommand(program, 'retry', 'run a node that failed again', runAgain);

  nodeCommand(program, 'skip', 'pass over a node, as if it had ended with a result', (engine, request) =>
    engine.handleError({ ...request, command: 'SKIP' }),
  ).argument('[result]', 'a result code of the node');

  nodeCommand(program, 'rewind', 'undo a node and what followed it, and run it again', runAgain);

  nodeCommand(program, 'complete', 'complete a node that is waiting', (engine, request) =>
    engine.completeActivity(request),
  ).argument('[result]', 'a result code of the node');
}

/** `handleError` would also jump ahead to a node, so a slip of the hand could pass an approval by. */
async function runAgain(engine: EngineApi, request: NodeRequest): Promise<void> {
  const { itemType, itemKey, activity } = request;
  const reached = await engine.getProcessStatus({ itemType, itemKey });
  const wanted = activity.trim().toUpperCase();
  if (!reached.some(({ process, label }) => wanted === label || wanted === `${process ?? 'ROOT'}:${label}`)) {
    const choices = [...new Set(reached.map(({ label }) => label))];
    throw new RefusedError('WFENG_NOT_REACHED', `${itemType}/${itemKey} has not reached a node "${activity}".`, {
      choices,
    });
  }
  await engine.handleError({ ...request, command: 'RETRY' });
}

function nodeCommand(program: Command, name: string, description: string, change: NodeChange): Command {
  const command: Command = itemCommand(program, name, description)
    .argument('<label>', "the node's label, or PROCESS:LABEL")
    .addOption(actorOption())
    .addOption(waitOption())
    .action((itemType: string, itemKey: string, activity: string) =>
      withClient(command, async (wf) => {
        const [, , , result] = command.args;
        await change(wf.engine, { itemType, itemKey, activity, result, actor: actorOf(command.opts()) });
        await settleAndReport(command, wf, { itemType, itemKey });
      }),
    );
  return command;
}
