import { RefusedError } from '../../errors.js';
import { byProgram, hold, roleName } from '../../notifications/claim.js';
import { handOn } from '../../notifications/routing.js';
import type { NodeRequest } from '../api.js';
import { senderOf } from '../responses.js';
import type { Session } from '../session.js';
import { idOf, requiredText } from './arguments.js';
import { assign } from './assignment.js';
import { findNode } from './nodes.js';

export function assignActivity(session: Session, call: NodeRequest & { performer: string }): Promise<void> {
  const performer = requiredText(call.performer, 'performer');
  return session.db.transaction(async (db) => {
    const id = await idOf(db, call);
    await db.rows('select routeslip.lock_item($1)', [id]);
    const { nodeId, label } = await findNode(db, id, call.activity);
    const [visit] = await db.rows<{ status: string; open: number[] }>(
      `select status, to_json(array(select id from routeslip.notification n
         where n.item_id = $1 and n.visit = s.visit and n.status = 'OPEN' and s.status <> 'ERROR')) as open
       from routeslip.status s
       where item_id = $1 and node_id = $2 and is_current
         and (status = 'COMPLETE' or notification_id is not null and status <> 'ERROR')`,
      [id, nodeId],
    );
    const [nid, ...otherCopies] = visit?.open ?? [];
    if (!visit) {
      await assign(db, id, nodeId, performer);
    } else if (visit.status === 'COMPLETE' || nid === undefined || otherCopies.length > 0) {
      const open = nid === undefined ? 'has no open notification' : 'has sent a copy to each of several people';
      const reason = visit.status === 'COMPLETE' ? 'is complete' : open;
      throw new RefusedError('WFENG_ASSIGN_COMPLETE', `${label} ${reason}, so it cannot be assigned.`);
    } else {
      const held = await hold(db, (tx, notification) => senderOf({ ...session, db: tx }, notification), nid);
      const standing = byProgram('assignment', call.actor);
      const isTheirs = held.notification.recipient === (await roleName(db, performer));
      if (!isTheirs) await handOn({ ...held, standing }, { mode: 'transfer', newRole: performer, comment: null });
    }
    await db.rows("select routeslip.audit($1, $2, 'ASSIGN', $3, $4)", [
      id,
      call.actor,
      label,
      JSON.stringify({ performer }),
    ]);
  });
}
