import { inTransaction, onClient, one, type Transaction } from '../../db/database.js';
import { InvalidInputError, RefusedError, SetupError } from '../../errors.js';
import type { DocumentContent } from '../../notifications/content/api.js';
import type { DocumentCall, RunDocument } from '../../notifications/content/documents.js';
import type { Session } from '../session.js';
import { BorrowedConnection } from './borrowed-connection.js';
import { callDocumentProcedure } from './document-procedure.js';
import type { DocumentResult } from './types.js';

const MAX_MEGABYTES = 50;
const QUERY_CANCELLED = '57014';

/** Runs documents in the calling process. What they write is always undone, since showing a message changes nothing. */
export function documentRunner(session: Session): RunDocument {
  return (call) =>
    session.db.transaction(async (tx) => {
      await tx.rows('savepoint routeslip_document');
      const document = await withinTimeLimit(tx, (connection, signal) =>
        produce(session, call, connection, signal),
      ).finally(() => tx.rows('rollback to routeslip_document'));
      if (Buffer.byteLength(document.content) <= MAX_MEGABYTES * 2 ** 20) return document;
      throw new RefusedError('WFNTF_DOCUMENT_SIZE', `It is larger than ${MAX_MEGABYTES} MB.`);
    });
}

async function withinTimeLimit<T>(
  tx: Transaction,
  work: (connection: BorrowedConnection, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const { seconds } = await one<{ seconds: number }>(
    tx,
    `select seconds, set_config('statement_timeout', ceil(seconds * 1000)::text, true),
       set_config('timezone', value ->> 'timeZone', true)
     from routeslip.settings, cast(value ->> 'documentTimeLimit' as float8) seconds`,
  );
  const overdue = (): Error =>
    new RefusedError('WFENG_TIME_LIMIT', `It did not finish within ${seconds} s, the documentTimeLimit setting.`);
  const connection = new BorrowedConnection(tx.client);
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(overdue()), seconds * 1000);
  const stopped = new Promise<never>((_, reject) => {
    stop.signal.addEventListener('abort', () => reject(stop.signal.reason));
  });
  try {
    return await Promise.race([stopped, work(connection, stop.signal)]);
  } catch (error) {
    throw error instanceof Error && 'code' in error && error.code === QUERY_CANCELLED ? overdue() : error;
  } finally {
    clearTimeout(timer);
    await connection.takeBack();
  }
}

async function produce(
  session: Session,
  call: DocumentCall,
  connection: BorrowedConnection,
  signal: AbortSignal,
): Promise<DocumentContent> {
  const { name, scheme: _scheme, ...context } = call;
  const handler = (await session.functions()).find(name)?.document;
  if (handler) {
    const wf = session.library(onClient(connection));
    return contentOf(await handler({ ...context, db: connection.db, wf, signal }));
  }
  const document = await callDocumentProcedure(inTransaction(connection), call);
  if (document) return document;
  throw new SetupError(
    'WFENG_FUNCTION_MISSING',
    'There is no such document. Give that name a document handler in the functions module, or create a procedure ' +
      'that takes (document_id text, display_type text, inout document text, inout document_type text).',
  );
}

function contentOf(result: DocumentResult): DocumentContent {
  const isContent = (value: unknown): value is string | Uint8Array =>
    typeof value === 'string' || value instanceof Uint8Array;
  if (result === null || result === undefined) return { content: '' };
  if (isContent(result)) return { content: result };
  if (isContent(result.content)) return result;
  throw new InvalidInputError('WFNTF_DOCUMENT', 'It must return text, bytes, or { content, contentType, filename }.');
}
