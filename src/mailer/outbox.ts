import type { Database } from '../db/database.js';

/** `routeslip.queue_mail` gives notice here. */
export const MAIL_CHANNEL = 'routeslip_mail';

/** Queues the mail for notifications that were just sent. None leaves unless `tx` commits. */
export async function queueMail(tx: Database, nids: number[]): Promise<void> {
  if (nids.length > 0) await tx.rows('select routeslip.queue_mail($1)', [nids]);
}
