import { InvalidInputError, RefusedError } from '../errors.js';
import { RESULT } from '../notifications/message.js';
import type { StoredNotification } from '../notifications/stored.js';
import type { People } from './people.js';

/** Without a directory only the owner's own name is known to be theirs. */
export function isOwner(people: People, owner: string | undefined, name: string): boolean {
  if (owner === undefined) return false;
  return people.isKnown ? people.mayAnswerFor(name, owner) : name.toUpperCase() === owner.toUpperCase();
}

/** What `routeslip.check_safeguards` refuses. */
export function checkSafeguards(answered: StoredNotification, people: People, owner: string | undefined): void {
  const { nid, excludeOwner, commentRequired, comment, values } = answered;
  const responder = answered.responder ?? '';
  if (excludeOwner && isOwner(people, owner, responder)) {
    const message = `Notification ${nid} is about a request of ${responder}, so someone else must answer it.`;
    throw new RefusedError('WFNTF_OWN_REQUEST', message);
  }
  if (excludeOwner && people.isKnown && people.find(responder)?.members) {
    const message = `The owner of the item may not answer notification ${nid}, so it must be known which user does.`;
    throw new RefusedError('WFNTF_OWN_REQUEST', `${message} ${responder} is no user.`);
  }
  const result = values[RESULT];
  if (commentRequired.some((code) => code === '*' || code === result) && !comment?.trim()) {
    const answer = result ? `the answer ${result}` : 'its answer';
    throw new InvalidInputError('WFNTF_COMMENT_REQUIRED', `Notification ${nid} needs a comment with ${answer}.`);
  }
}
