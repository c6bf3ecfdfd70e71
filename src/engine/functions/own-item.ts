import type { Database } from '../../db/database.js';
import type { EngineApi, ItemId } from '../api.js';
import type { RunningItem } from '../stored-item.js';

type Call = (request?: Partial<ItemId>) => Promise<unknown>;

const READS = /^(get|itemStatus$)/;

/** A function's `wf.engine`. Where a call is about the function's own item, it and `attributes` see each other's writes. */
export function engineForFunction(db: Database, item: RunningItem, engineOn: (db: Database) => EngineApi): EngineApi {
  const callOn = (on: Database, name: string): Call => Reflect.get(engineOn(on), name);
  const isOwn = (request?: Partial<ItemId>): boolean =>
    String(request?.itemType).trim().toUpperCase() === item.itemType && String(request?.itemKey) === item.itemKey;

  const calls = Object.keys(engineOn(db)).map((name): [string, Call] => [
    name,
    (request) => {
      if (!isOwn(request)) return callOn(db, name)(request);
      return (READS.test(name) ? read : write)(db, item, (tx) => callOn(tx, name)(request));
    },
  ]);
  return { ...engineOn(db), ...Object.fromEntries(calls) };
}

class HasRead extends Error {
  constructor(readonly result: unknown) {
    super();
  }
}

/** Writing attributes locks the item. A read rolls that back, so that a long function does not hold the item for it. */
function read(db: Database, { attributes }: RunningItem, call: (tx: Database) => Promise<unknown>): Promise<unknown> {
  return db
    .transaction(async (tx) => {
      await attributes.write(tx);
      throw new HasRead(await call(tx));
    })
    .catch((thrown: unknown) => (thrown instanceof HasRead ? thrown.result : Promise.reject(thrown)));
}

async function write(
  db: Database,
  { attributes }: RunningItem,
  call: (tx: Database) => Promise<unknown>,
): Promise<unknown> {
  await attributes.lock(db);
  await attributes.save(db);
  const result = await call(db);
  await attributes.reload(db);
  return result;
}
