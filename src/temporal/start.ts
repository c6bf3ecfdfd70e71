import { type Client, WorkflowExecutionAlreadyStartedError, WorkflowNotFoundError } from '@temporalio/client';
import type { ItemAddress } from '../engine/turn/contract.js';
import type { ItemInput, Resumption } from './contract.js';
import { TASK_QUEUE, WORKFLOW_TYPE } from './names.js';
import { searchAttributes } from './search-attributes.js';
import { workflowId } from './workflow-id.js';

/** Starts the workflow of an item that PostgreSQL already holds. False if one is running. */
export async function startWorkflow(
  client: Client,
  { itemId, itemType, itemKey }: ItemAddress,
  { eagerly = false, searchable = false } = {},
): Promise<boolean> {
  const args: [ItemInput, Resumption] = [{ itemType, itemKey }, { itemId }];
  try {
    await client.workflow.start(WORKFLOW_TYPE, {
      workflowId: workflowId(args[0]),
      taskQueue: TASK_QUEUE,
      args,
      requestEagerStart: eagerly,
      // Given here, they save the workflow an update of Temporal's search index.
      typedSearchAttributes: searchable ? searchAttributes(itemType, 'ACTIVE') : undefined,
    });
    return true;
  } catch (error) {
    if (error instanceof WorkflowExecutionAlreadyStartedError) return false;
    throw error;
  }
}

export async function isRunning(client: Client, item: ItemAddress): Promise<boolean> {
  try {
    return (await client.workflow.getHandle(workflowId(item)).describe()).status.name === 'RUNNING';
  } catch (error) {
    if (error instanceof WorkflowNotFoundError) return false;
    throw error;
  }
}
