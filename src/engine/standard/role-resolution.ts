import { one } from '../../db/database.js';
import type { PlannedNode } from '../../definitions/plan.js';
import { standardFunction } from '../../definitions/walk.js';
import { InvalidInputError, NotFoundError } from '../../errors.js';
import { assign } from '../calls/assignment.js';
import { performerOf } from '../notice.js';
import { choiceParam } from './params.js';
import type { StandardContext, StandardFunction } from './types.js';

export const resolveRole: StandardFunction = {
  async run(context) {
    const { params, item, place, session } = context;
    const method = choiceParam(params, 'METHOD', ['LOAD_BALANCE', 'ROUND_ROBIN'], 'LOAD_BALANCE');
    for (const next of notificationsAhead(context)) {
      const role = await roleOf(context, next);
      const { member } = await one<{ member: string | null }>(
        session.db,
        'select routeslip.pick_member($1, $2, $3, $4, $5) as member',
        [role, place.within, next.node.label, method === 'LOAD_BALANCE', next.node.excludeOwner ? item.id : null],
      );
      if (!member) {
        const members = next.node.excludeOwner ? 'members besides the owner of the item' : 'members';
        throw noPerformer(`Role ${role}, the performer of ${next.node.label}, has no ${members} to pick from.`);
      }
      await assign(session.db, Number(item.id), Number(next.nodeId), member);
    }
  },
};

/** Sorted, so that all items take their locks in one order. */
function notificationsAhead({ plan, planned, place }: StandardContext): PlannedNode[] {
  const labels = [...new Set(planned.node.transitions.map(({ to }) => to))].sort();
  const ahead = labels
    .map((label) => plan.at({ within: place.within, label }))
    .filter(({ activity }) => activity.kind === 'notification' || standardFunction(activity) === 'NOTIFY');
  if (ahead.length > 0) return ahead;
  throw new InvalidInputError('WFENG_ROLE_RESOLUTION', `${place.label} must lead straight to a notification.`);
}

/** A role that `assignActivity` gave the node takes the place of the definition's. */
async function roleOf({ item, session }: StandardContext, next: PlannedNode): Promise<string> {
  const [assigned] = await session.db.rows<{ name: string }>(
    `select r.name from routeslip.assignment a join routeslip.active_role r on r.name = a.performer
     where a.item_id = $1 and a.node_id = $2`,
    [item.id, next.nodeId],
  );
  const role = assigned?.name ?? performerOf(item, next);
  if (role) return role;
  throw noPerformer(`${next.node.label} has no performer to pick a member of.`);
}

function noPerformer(message: string): NotFoundError {
  return new NotFoundError('WFENG_NOTIFICATION_PERFORMER', message);
}
