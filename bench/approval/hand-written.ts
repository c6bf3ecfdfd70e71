import { strict as assert } from 'node:assert';
import { EventEmitter, once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Client } from '@temporalio/client';
import { NativeConnection, Worker } from '@temporalio/worker';
import pg from 'pg';
import type { Servers } from '../servers.js';
import type { Activities } from './hand-written-workflow.js';
import { type Contender, WRITE_ROW } from './work.js';

const TASK_QUEUE = 'hand-written';

/** A Temporal workflow with ordinary activities. It starts eagerly, and hears of its request at no cost, in memory. */
export async function handWritten(servers: Servers): Promise<Contender> {
  const pool = new pg.Pool({ connectionString: servers.DATABASE_URL, max: 20, idleTimeoutMillis: 300_000 });
  const asked = new EventEmitter().setMaxListeners(0);
  const activities: Activities = {
    async step(key, name) {
      await pool.query(WRITE_ROW, [key, name]);
    },
    async ask(key) {
      await pool.query("insert into request values ($1, 'APPROVER')", [key]);
      asked.emit(key);
    },
  };
  const connection = await NativeConnection.connect({ address: servers.TEMPORAL_ADDRESS });
  const workflowsPath = fileURLToPath(new URL('./hand-written-workflow.ts', import.meta.url));
  const worker = await Worker.create({ connection, taskQueue: TASK_QUEUE, workflowsPath, activities });
  const running = worker.run();
  const client = new Client({ connection });

  return {
    async approve(key) {
      const request = once(asked, key);
      const handle = await client.workflow.start('approval', {
        workflowId: key,
        taskQueue: TASK_QUEUE,
        args: [key],
        requestEagerStart: true,
      });
      await request;
      await pool.query("update request set answer = 'APPROVED' where key = $1", [key]);
      await handle.signal('answer', 'APPROVED');
      assert.equal(await handle.result(), 'APPROVED');
    },
    async close() {
      worker.shutdown();
      await running;
      await Promise.all([connection.close(), pool.end()]);
    },
  };
}
