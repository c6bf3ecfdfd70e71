import { afterAll, beforeEach } from 'vitest';
import { onPool } from '../../src/db/database.js';
import { applyMigrations } from '../../src/db/migrate.js';
import { createPool } from '../../src/db/pool.js';
import { directoryApi } from '../../src/directory/index.js';
import { createDatabase } from '../support/servers.js';

/** A migrated database for one test file, whose directory is emptied before each test. */
export async function useDirectory() {
  const url = await createDatabase();
  const pool = createPool(url, 10);
  const db = onPool(pool);
  await applyMigrations(db);
  beforeEach(() => db.rows("delete from routeslip.role where name <> 'SYSADMIN'"));
  afterAll(() => pool.end());
  return { url, pool, db, directory: directoryApi(db) };
}
