import { randomUUID } from 'node:crypto';
import { one, type Transaction } from '../db/database.js';
import type { Edition } from '../definitions/catalog.js';
import type { EngineSettings, NewItem } from './api.js';
import { invoke } from './functions/invoke.js';
import { readResult } from './functions/result.js';
import { ItemAttributes } from './item-attributes.js';
import type { Session } from './session.js';
import type { RunningItem } from './stored-item.js';

/** An item that exists only in memory, with the attributes that it was given and the defaults of the rest. */
export async function unstoredItem(
  { db, catalog }: Session,
  request: NewItem,
): Promise<RunningItem & { edition: Edition }> {
  const { itemType, itemKey } = request;
  const { edition, settings, now } = await one<{ edition: Edition; settings: EngineSettings; now: number }>(
    db,
    `select json_build_object('revision', revision, 'asOf', as_of) as edition, value as settings,
       routeslip.epoch_ms(clock_timestamp()) as now
     from routeslip.current_edition, routeslip.settings`,
  );
  const { selector, attributes: declared } = await catalog.declarations(db, itemType, edition.revision);
  const defaults = [...declared.values()].map(({ name, type, default: value = null }) => ({ name, type, value }));
  const owner = { id: null, itemType, itemKey };
  const attributes = new ItemAttributes(owner, defaults, declared, settings.timeZone);
  for (const [name, value] of Object.entries(request.attributes ?? {})) attributes.set(name, value);
  await attributes.save(db);
  return {
    ...owner,
    userKey: request.userKey ?? null,
    stamp: randomUUID(),
    attributes,
    settings,
    selector,
    now,
    edition,
  };
}

/** Asks the item type's selector, if it has one, which process a new item is to run. */
export async function selectProcess(session: Session<Transaction>, request: NewItem): Promise<string | undefined> {
  const sql = "select definition ->> 'selector' as selector from routeslip.item_type_named($1)";
  const { selector } = await one<{ selector: string | null }>(session.db, sql, [request.itemType]);
  if (!selector) return undefined;
  const functions = await session.functions();
  const handlers = functions.find(selector);
  if (!handlers) throw functions.missing(selector);

  const item = await unstoredItem(session, request);
  const attempt = await invoke(session, { item, key: 'select' }, async (context) =>
    readResult(await handlers.run?.(context), item.settings.timeZone),
  );
  if ('error' in attempt) throw attempt.error;
  return attempt.value.status === 'COMPLETE' ? attempt.value.result : undefined;
}
