import { one, type Transaction } from '../db/database.js';
import type { PlannedNode } from '../definitions/plan.js';
import { RouteslipError } from '../errors.js';
import type { Visit } from '../interpreter/state.js';
import { deliver, type Sent, send } from '../notifications/send.js';
import type { Sender } from '../notifications/sender.js';
import { invalidPerformer, type Notice, noManager, noOwner, noPerformer, priorityOf, termsOf } from './notice.js';
import { textOf } from './parameters.js';
import type { RunningItem } from './stored-item.js';

type Item = RunningItem & { id: number };

/**
 * Sends a node's notification, follows vacation rules and queues its mail. A performer assigned to the node beats the
 * definition's, once. The `role` that comes back is the one that the node is now assigned to.
 */
export async function notify(
  tx: Transaction,
  item: Item,
  { visit, planned, sender }: { visit: Visit; planned: PlannedNode; sender: Sender },
  { message, performer, expandRoles }: Notice,
): Promise<Sent> {
  const [assigned] = await tx.rows<{ performer: string }>(
    'delete from routeslip.assignment where item_id = $1 and node_id = $2 returning performer',
    [item.id, planned.nodeId],
  );
  if (planned.node.excludeOwner) await ownerOf(tx, item, planned);
  const role = assigned?.performer ?? performer ?? (await managerFor(tx, item, planned));

  const sent = await send(tx, {
    message,
    role,
    expandRoles,
    itemId: item.id,
    visit: visit.id,
    itemAttribute: (name) => item.attributes.find(name)?.value ?? null,
    priority: priorityOf(item, planned),
    due: visit.due === undefined ? undefined : new Date(visit.due),
    terms: termsOf(item, planned),
  }).catch((cause: unknown) => {
    if (!(cause instanceof RouteslipError) || !['WF_INVALID_ROLE', 'WFNTF_GROUP_ROLE'].includes(cause.code))
      throw cause;
    throw invalidPerformer(planned, cause);
  });
  await deliver(tx, sent, sender);
  if (expandRoles || !sent.copies[0]?.hasRules) return sent;
  const sql = 'select original_recipient as role from routeslip.notification where id = $1';
  return { ...sent, ...(await one<{ role: string }>(tx, sql, [sent.groupId])) };
}

async function managerFor(tx: Transaction, item: Item, planned: PlannedNode): Promise<string> {
  const { managerOf } = planned.node;
  const whose = managerOf === 'owner' ? await ownerOf(tx, item, planned) : textOf(item, managerOf);
  if (!whose) throw noPerformer(planned);
  const { manager } = await one<{ manager: string | null }>(tx, 'select routeslip.manager_of($1) as manager', [whose]);
  if (!manager) throw noManager(planned, whose);
  return manager;
}

async function ownerOf(tx: Transaction, item: Item, planned: PlannedNode): Promise<string> {
  const { owner } = await one<{ owner: string | null }>(tx, 'select owner from routeslip.item where id = $1', [
    item.id,
  ]);
  if (!owner) throw noOwner(planned);
  return owner;
}
