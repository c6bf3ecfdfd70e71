import { afterAll, afterEach, beforeEach } from 'vitest';
import { inTransaction, onPool } from '../../src/db/database.js';
import { applyMigrations } from '../../src/db/migrate.js';
import { createPool } from '../../src/db/pool.js';
import { loadBuiltIns } from '../../src/definitions/load.js';
import { createDatabase } from '../support/servers.js';

/** A database that each test of a file finds freshly migrated, because what a test does is rolled back. */
export async function useRolledBack() {
  const pool = createPool(await createDatabase(), 1);
  await applyMigrations(onPool(pool));
  await loadBuiltIns(onPool(pool));
  const client = await pool.connect();
  beforeEach(async () => void (await client.query('begin')));
  afterEach(async () => void (await client.query('rollback')));
  afterAll(async () => {
    client.release();
    await pool.end();
  });
  return inTransaction(client);
}
