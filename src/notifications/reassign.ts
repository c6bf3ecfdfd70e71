import { one } from '../db/database.js';
import { RefusedError } from '../errors.js';
import { type Claim, roleName } from './claim.js';
import { storeSubject } from './content/reader.js';
import { record } from './history.js';
import type { StoredNotification } from './stored.js';
import type { Channel, ReassignMode } from './types.js';

export interface Move {
  mode: ReassignMode;
  newRole: string;
  comment: string | null;
}

/** What the directory and the settings say of a new recipient. */
interface Candidate {
  /** Whether it is the barred owner who reassigns, in person or through a proxy. */
  isOwnersChoice: boolean;
  isOwner: boolean;
  isSender: boolean;
  isListed: boolean;
  hasOthers: boolean;
  hasCopy: boolean;
  offered: ReassignMode | 'both';
}

/** Changes the recipient, and nothing more: rules and mail are the caller's. Gives the new one as it is spelt. */
export async function reassign(claim: Claim, { mode, newRole: typed, comment }: Move): Promise<string> {
  const { tx, notification, sender, standing } = claim;
  const { name: user, onBehalfOf, channel } = standing;
  const newRole = await roleName(tx, typed);
  const reason = objection(claim, mode, newRole, await candidate(claim, newRole));
  if (reason) {
    const verb = mode === 'delegate' ? 'delegated' : 'transferred';
    throw new RefusedError(
      'WFNTF_REASSIGN',
      `Notification ${notification.nid} cannot be ${verb} to ${newRole}: ${reason}.`,
    );
  }

  const action = { user, onBehalfOf, newRole, comment, channel };
  await sender.consider(mode === 'delegate' ? 'forward' : 'transfer', notification, action);
  await tx.rows('select routeslip.move_notification($1, $2, $3, $4)', [
    notification.nid,
    newRole,
    mode === 'transfer',
    user,
  ]);
  await storeSubject(tx, { nid: notification.nid });
  await record(tx, notification.nid, {
    action: mode === 'delegate' ? 'DELEGATE' : 'TRANSFER',
    ...{ channel, from: user, to: newRole, onBehalfOf, comment },
  });
  return newRole;
}

function candidate({ tx, notification, standing }: Claim, newRole: string): Promise<Candidate> {
  return one(
    tx,
    `select $2 is not distinct from i.owner as "isOwner",
       n.exclude_owner and (routeslip.owns_item($3, i.id) or routeslip.owns_item($4, i.id)) as "isOwnersChoice",
       routeslip.name_key($2) is not distinct from routeslip.name_key(n.attributes ->> '#FROM_ROLE') as "isSender",
       n.attributes ->> '#WF_REASSIGN_LOV' is null or routeslip.belongs_to($2, list.name) as "isListed",
       not n.exclude_owner or routeslip.has_others($2, i.id) as "hasOthers",
       exists (select from routeslip.notification copy
               join routeslip.role_member voter on voter.role_name in (copy.recipient, copy.responder)
               where copy.group_id = n.group_id and copy.id <> n.id
                 and routeslip.belongs_to(voter.user_name, $2)) as "hasCopy",
       (select reassign_mode from routeslip.notification_settings) as offered
     from routeslip.notification n
     left join routeslip.item i on i.id = n.item_id
     left join routeslip.role list on list.name_key = routeslip.name_key(n.attributes ->> '#WF_REASSIGN_LOV')
     where n.id = $1`,
    [notification.nid, newRole, standing.name, standing.capacity === 'proxy' ? standing.onBehalfOf : null],
  );
}

/** The process, and whoever clears a leaver's desk, are not bound by the limits that a message sets for its readers. */
const UNBOUND: readonly Channel[] = ['escalation', 'assignment', 'handover'];

function objection(
  { notification, standing }: Claim,
  mode: ReassignMode,
  newRole: string,
  is: Candidate,
): string | undefined {
  const { recipient, originalRecipient, isVote, values } = notification;
  if (newRole === recipient && (mode === 'delegate' || newRole === originalRecipient)) return 'they have it already';
  if (!is.hasOthers) return 'the owner of the item may not answer it, and nobody else would be able to';
  if (isVote && is.hasCopy) return 'they have a vote of their own';
  if (UNBOUND.includes(standing.channel)) return undefined;
  if (isVote) return 'it is a vote';
  if (is.isOwnersChoice) return 'the owner of the item may not choose who answers it';
  if (isHidden(notification, standing.channel)) return 'its message forbids reassigning';
  if (is.isOwner) return 'they own the item';
  if (is.isSender) return 'it comes from them';
  if (!is.isListed) return `it may only go to a member of ${values['#WF_REASSIGN_LOV']}`;
  const isByUser = standing.capacity === 'recipient' || standing.capacity === 'proxy';
  return isByUser && is.offered !== 'both' && is.offered !== mode ? `users here may only ${is.offered}` : undefined;
}

export function isHidden({ values }: Pick<StoredNotification, 'values'>, channel: Channel): boolean {
  const hidden = values['#HIDE_REASSIGN']?.trim().toUpperCase();
  return hidden === 'Y' || (hidden === 'B' && channel !== 'rule');
}
