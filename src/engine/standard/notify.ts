import type { Reference } from '../../definitions/model.js';
import { getVisit } from '../../interpreter/queries.js';
import { readMessage } from '../../notifications/read.js';
import type { Sender } from '../../notifications/sender.js';
import { performerOf, refuseUnheededResult } from '../notice.js';
import { notify } from '../notify.js';
import { takeResponse } from '../take-response.js';
import { blame, flagParam, nameParam, refuseParam } from './params.js';
import type { StandardContext, StandardFunction } from './types.js';

export const notifyPerformer: StandardFunction = {
  async run(context) {
    const { params, item, planned, state, place, session } = context;
    const expandRoles = flagParam(params, 'EXPANDROLES');
    const message = await chosenMessage(context);
    const stored = await readMessage(session.db, message).catch((error: unknown) =>
      blame(error, { WFNTF_MESSAGE: 'MESSAGE' }),
    );
    refuseUnheededResult(planned, stored);
    const { groupId, role, needsResponse } = await notify(
      session.db,
      { ...item, id: Number(item.id) },
      { visit: getVisit(state, place.id), planned, sender: plainSender(context) },
      { message, performer: performerOf(item, planned), expandRoles },
    ).catch((error: unknown) => blame(error, { WFENG_NOTIFICATION_PERFORMER: 'PERFORMER' }));
    context.note({ nid: groupId, assignedUser: role });
    return needsResponse ? `NOTIFIED:${groupId}` : undefined;
  },
};

/** A Notify has no post-notification function to ask. */
function plainSender({ item, session }: StandardContext): Sender {
  return {
    consider: async () => undefined,
    async take(answered) {
      await takeResponse(session.db, item, answered, { hasHook: false });
      await item.attributes.reload(session.db);
    },
  };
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
