import type { Database } from '../db/database.js';
import type { Reference } from '../definitions/model.js';
import type { PlannedNode } from '../definitions/plan.js';
import { NotFoundError, RouteslipError } from '../errors.js';
import type { Visit } from '../interpreter/state.js';
import { queueMail } from '../mailer/outbox.js';
import { type Sent, send } from '../notifications/send.js';
import { textOf } from './parameters.js';
import type { RunningItem } from './stored-item.js';

export interface Notice {
  message: Reference;
  performer: string | null;
  expandRoles: boolean;
}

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
  if (!role) {
    const source = planned.node.performer;
    const reason = source && 'attribute' in source ? `: attribute ${source.attribute} is empty` : '';
    throw new NotFoundError('WFENG_NOTIFICATION_PERFORMER', `${visit.label} has no performer${reason}.`);
  }

  const priority = Math.round(Number(textOf(item, planned.node.priority)));
  const sent = await send(tx, {
    message,
    role,
    expandRoles,
    itemId: item.id,
    visit: visit.id,
    itemAttribute: (name) => item.attributes.find(name)?.value ?? null,
    priority: priority >= 1 ? Math.min(priority, 99) : undefined,
    due: visit.due === undefined ? undefined : new Date(visit.due),
  }).catch((cause: unknown) => {
    if (!(cause instanceof RouteslipError) || !['WF_INVALID_ROLE', 'WFNTF_GROUP_ROLE'].includes(cause.code))
      throw cause;
    throw new NotFoundError('WFENG_NOTIFICATION_PERFORMER', `${visit.label} has no valid performer. ${cause.message}`);
  });
  await queueMail(tx, sent.nids);
  return sent;
}
