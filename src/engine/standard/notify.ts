import type { Reference } from '../../definitions/model.js';
import type { PlannedNode } from '../../definitions/plan.js';
import { InvalidInputError } from '../../errors.js';
import { getVisit } from '../../interpreter/queries.js';
import { RESULT, readMessage, responseAttributes } from '../../notifications/message.js';
import { notify } from '../notify.js';
import { parametersOf, textOf } from '../parameters.js';
import type { RunningItem } from '../stored-item.js';
import { blame, flagParam, nameParam, refuseParam, textParam } from './params.js';
import type { StandardContext, StandardFunction } from './types.js';

export const notifyPerformer: StandardFunction = {
  async run(context) {
    const { params, item, planned, state, place, session } = context;
    const expandRoles = flagParam(params, 'EXPANDROLES');
    const message = await chosenMessage(context);
    await refuseUnheededResult(context, message);
    const { groupId, role, needsResponse } = await notify(
      session.db,
      { ...item, id: Number(item.id) },
      { visit: getVisit(state, place.id), planned },
      { message, performer: performerOf(item, planned), expandRoles },
    ).catch((error: unknown) => blame(error, { WFENG_NOTIFICATION_PERFORMER: 'PERFORMER' }));
    context.note({ nid: groupId, assignedUser: role });
    return needsResponse ? `NOTIFIED:${groupId}` : undefined;
  },
};

/** Of a notification node, or of a Notify. */
export function performerOf(item: RunningItem, planned: PlannedNode): string | null {
  const given = planned.activity.kind === 'function' ? textParam(parametersOf(item, planned), 'PERFORMER') : null;
  return given ?? textOf(item, planned.node.performer);
}

/** The item's own type is asked first, then the type that the process was borrowed from. */
async function chosenMessage({ params, item, place, session }: StandardContext): Promise<Reference> {
  const name = nameParam(params, 'MESSAGE') ?? refuseParam(params, 'MESSAGE', 'the name of a message');
  const own = { itemType: item.itemType, name };
  if (place.within?.startsWith(`${item.itemType}/`)) return own;
  const [found] = await session.db.rows<Reference>(
    `select item_type as "itemType", name from routeslip.message
     where name = $1 and item_type in ($2, split_part($3, '/', 1)) order by item_type <> $2 limit 1`,
    [name, item.itemType, place.within],
  );
  return found ?? own;
}

/** Without a result type every answer would lead the same way, a rejection too. */
async function refuseUnheededResult({ planned, session }: StandardContext, message: Reference): Promise<void> {
  const stored = await readMessage(session.db, message).catch((error: unknown) =>
    blame(error, { WFNTF_MESSAGE: 'MESSAGE' }),
  );
  const asked = responseAttributes(stored).find(({ name }) => name === RESULT);
  if (!asked || planned.activity.result) return;
  throw new InvalidInputError(
    'WFENG_PARAMETER',
    `MESSAGE: ${message.name} asks for a result, and ${planned.node.label} has no result type. ` +
      `Use an activity with function: WF_STANDARD.NOTIFY and result: ${asked.lookup}.`,
  );
}
