import type { ImapFlow } from 'imapflow';
import { isOutage } from '../../db/errors.js';
import type { Logger } from '../../log.js';
import type { InboundMailApi, InboundOutcome } from './api.js';
import type { Account } from './imap.js';
import { MOST_BYTES_READ } from './limits.js';

export interface Reading {
  mail: Pick<InboundMailApi, 'receive'>;
  log: Logger;
  /** Called each time that the inbox has been listed. */
  onReading(): Promise<unknown>;
}

const PROCESSED: InboundOutcome[] = ['answered', 'asked', 'informed', 'invalid', 'closed', 'cancelled'];
/** These may be another installation's, so they stay as they are, unread. */
const LEFT: InboundOutcome[] = ['foreign', 'unknown-key'];

/** A server may fail to announce a message. It is also when one that failed is tried again. */
const LOOK_AGAIN_MS = 60_000;

/** Reads the inbox over one connection, and throws when that is lost. */
export async function readInbox(
  client: ImapFlow,
  { folders }: Account,
  { mail, log, onReading }: Reading,
): Promise<never> {
  const processed = await ensureFolder(client, folders.processed);
  const discard = await ensureFolder(client, folders.discard);
  await client.mailboxOpen(folders.inbox);
  let hasNews = true;
  let wake = (): void => undefined;
  const announce = (): void => {
    hasNews = true;
    wake();
  };
  client.on('exists', announce).on('close', announce);

  async function deal(uid: number): Promise<number> {
    const fetched = await client.fetchOne(String(uid), { source: { maxLength: MOST_BYTES_READ } }, { uid: true });
    // Another installation may have taken it since the search.
    const message = fetched ? fetched.source : undefined;
    if (!message) return Date.now() + LOOK_AGAIN_MS;
    const receipt = await mail.receive({ message }).catch((err: unknown) => {
      if (isOutage(err)) throw err;
      log.error({ err, uid }, 'An inbound mail could not be dealt with. It stays in the inbox for another try');
    });
    if (!receipt) return Date.now() + LOOK_AGAIN_MS;
    const { id, outcome, nid, duplicate } = receipt;
    log.info({ id, outcome, nid, duplicate }, 'A mail came in');
    if (LEFT.includes(outcome)) return Number.POSITIVE_INFINITY;
    const folder = PROCESSED.includes(outcome) ? processed : discard;
    if (await client.messageMove(String(uid), folder, { uid: true })) return Number.POSITIVE_INFINITY;
    log.warn({ uid, folder }, 'An inbound mail could not be filed');
    return Date.now() + LOOK_AGAIN_MS;
  }

  let nextLook = new Map<number, number>();
  for (;;) {
    hasNews = false;
    const uids = await client.search({ deleted: false }, { uid: true });
    if (!uids || !client.usable) throw new Error('The connection was lost');
    await onReading();
    nextLook = new Map(uids.map((uid) => [uid, nextLook.get(uid) ?? 0]));
    for (const [uid, at] of nextLook) if (at <= Date.now()) nextLook.set(uid, await deal(uid));
    if (hasNews) continue;
    const timer = setTimeout(announce, LOOK_AGAIN_MS);
    await new Promise<void>((resolve) => {
      wake = resolve;
      // The next command ends it.
      client.idle().catch(announce);
    });
    clearTimeout(timer);
  }
}

async function ensureFolder(client: ImapFlow, path: string): Promise<string> {
  // Some servers refuse to create a folder that exists, with no code that says so.
  const exists = await client.status(path, { messages: true }).catch(() => false);
  if (!exists) await client.mailboxCreate(path);
  return path;
}
