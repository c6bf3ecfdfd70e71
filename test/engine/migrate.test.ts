import { readdir } from 'node:fs/promises';
import pg from 'pg';
import { expect, test } from 'vitest';
import { connect, migrate } from '../../src/index.js';
import { createDatabase } from '../support/servers.js';

test('migrations run once when two processes race, and a schema that is missing or newer is refused', async () => {
  const databaseUrl = await createDatabase();
  await expect(connect({ databaseUrl })).rejects.toMatchObject({
    code: 'WF_SCHEMA_OLD',
    message: expect.stringContaining('routeslip migrate'),
  });

  const files = (await readdir('src/db/migrations')).sort();
  const racers = await Promise.all([migrate({ databaseUrl }), migrate({ databaseUrl })]);
  expect(racers.flatMap(({ applied }) => applied)).toEqual(files);
  expect(files.map((file) => Number.parseInt(file, 10))).toEqual(files.map((_, index) => index + 1));

  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client
    .query("insert into routeslip.migration (version, name) values (9999, 'future')")
    .finally(() => client.end());
  await expect(connect({ databaseUrl })).rejects.toMatchObject({ code: 'WF_SCHEMA_NEW' });
  await expect(migrate({ databaseUrl })).rejects.toMatchObject({ code: 'WF_SCHEMA_NEW' });
});

test.each(['routeslip', 'postgres://127.0.0.1:port/x'])(
  'the database URL %j is refused as malformed',
  async (databaseUrl) => {
    await expect(connect({ databaseUrl })).rejects.toMatchObject({ code: 'WF_NO_DATABASE' });
  },
);
