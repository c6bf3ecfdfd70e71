import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { afterAll, expect } from 'vitest';
import { connect } from '../../src/connect.js';
import { onPool } from '../../src/db/database.js';
import { createPool } from '../../src/db/pool.js';
import { createDatabase, createNamespace, servers } from '../support/servers.js';
import { commandLine } from './routeslip.js';

/** A database and a namespace for one test file, set up by the commands that an operator would type. */
export async function install() {
  const [databaseUrl, namespace] = await Promise.all([createDatabase(), createNamespace()]);
  const routeslip = commandLine({
    DATABASE_URL: databaseUrl,
    TEMPORAL_ADDRESS: servers().temporalAddress,
    TEMPORAL_NAMESPACE: namespace,
    ROUTESLIP_FUNCTIONS: 'functions.mjs',
  });
  await routeslip.text('migrate');
  await routeslip.text('directory', 'import', 'users.csv');
  await routeslip.text('load', 'order.yaml');

  const wf = await connect({ databaseUrl });
  const pool = createPool(databaseUrl, 2);
  const stoppers = [];
  afterAll(async () => {
    const failures = await Promise.all(stoppers.map((stop) => stop()));
    await Promise.all([wf.close(), pool.end()]);
    expect(failures.flat()).toEqual([]);
  });

  function startWorker(variables = {}) {
    const worker = routeslip.with(variables).start('worker');
    const exited = once(worker, 'exit');
    const log = text(worker.stderr);
    stoppers.push(async () => {
      worker.kill('SIGTERM');
      const [code] = await exited;
      return code === 0 ? [] : [`The worker ended with ${code}: ${await log}`];
    });
  }

  /** An order that has settled, made through the library because that is quicker than a command. */
  async function order(itemKey, attributes = {}) {
    const item = { itemType: 'ORDER', itemKey };
    await wf.engine.launchProcess({ ...item, process: 'MAIN', attributes });
    await wf.engine.settled(item);
    const { activities } = await wf.engine.getItem(item);
    return { item, nid: activities.find(({ label }) => label === 'ASK')?.nid };
  }

  return { routeslip, wf, db: onPool(pool), databaseUrl, namespace, startWorker, order };
}
