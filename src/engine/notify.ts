import type { Database } from '../db/database.js';
import type { PlannedNode } from '../definitions/plan.js';
import { RouteslipError } from '../errors.js';
import type { Visit } from '../interpreter/state.js';
import { queueMail } from '../mailer/queue.js';
import { type Sent, send } from '../notifications/send.js';
import { invalidPerformer, type Notice, noPerformer, priorityOf } from './notice.js';
import type { RunningItem } from './stored-item.js';

/** Sends a node's notification, and queues its mail. A performer assigned to the node beats the definition's, once. */
export async function notify(
  tx: Database,
  item: RunningItem & { id: number },
  { visit, planned }: { visit: Visit; planned: PlannedNode },
  { message, performer, expandRoles }: Notice,
): Promise<Sent> {
  const [assigned] = await tx.rows<{ performer: string }>(
    'delete from routeslip.assignment where item_id = $1 and node_id = $2 returning performer',
    [item.id, planned.nodeId],
  );
  const role = assigned?.performer ?? performer;
  if (!role) throw noPerformer(planned);

  const sent = await send(tx, {
    message,
    role,
    expandRoles,
    itemId: item.id,
    visit: visit.id,
    itemAttribute: (name) => item.attributes.find(name)?.value ?? null,
    priority: priorityOf(item, planned),
    due: visit.due === undefined ? undefined : new Date(visit.due),
  }).catch((cause: unknown) => {
    if (!(cause instanceof RouteslipError) || !['WF_INVALID_ROLE', 'WFNTF_GROUP_ROLE'].includes(cause.code))
      throw cause;
    throw invalidPerformer(planned, cause);
  });
  await queueMail(tx, sent.nids);
  return sent;
}
