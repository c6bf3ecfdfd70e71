// What it costs to be a detail: `npx jiti bench/master-detail.ts [DETAILS]`, after `npm run build`.
// It starts servers of its own, and compares a family with as many items that pass no Continue Flow.
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { pino } from 'pino';
import type { Child } from '../src/dev/child.js';
import { startPostgres } from '../src/dev/postgres.js';
import { startTemporal } from '../src/dev/temporal.js';
import { findTemporalCli } from '../src/dev/temporal-cli.js';
import type { Library } from '../src/engine/library.js';
import { connect, migrate, startWorker } from '../src/index.js';

const DEFINITION = `
itemType: BENCH
processes:
  MASTER: { nodes: { WAITFORFLOW: { start: true, activity: WAITFORFLOW, end: true } } }
  DETAIL: { nodes: { CONTINUEFLOW: { start: true, activity: CONTINUEFLOW, end: true } } }
  PLAIN: { nodes: { COUNT: { start: true, activity: LOOPCOUNTER, params: { MAX_TIMES: 1 }, end: true } } }
`;

const size = Number(process.argv[2] ?? 1000);
const folder = await mkdtemp(join(tmpdir(), 'routeslip-bench-'));
const children: Child[] = [];
try {
  await chmod(folder, 0o711);
  const postgres = await startPostgres({ folder: join(folder, 'postgres') });
  children.push(postgres.child);
  const cli = await findTemporalCli(process.env, console.error);
  const temporal = await startTemporal({ cli, folder: join(folder, 'temporal') });
  children.push(temporal.child);
  await compare({ DATABASE_URL: postgres.url, TEMPORAL_ADDRESS: temporal.address, TEMPORAL_NAMESPACE: 'default' });
} finally {
  await Promise.all(children.map((child) => child.stop(3000)));
  await rm(folder, { recursive: true, force: true, maxRetries: 5 });
}

async function compare(settings: {
  DATABASE_URL: string;
  TEMPORAL_ADDRESS: string;
  TEMPORAL_NAMESPACE: string;
}): Promise<void> {
  await migrate({ settings });
  const wf = await connect({ settings });
  const worker = await startWorker({ settings, log: pino({ level: 'error' }) });
  const client = new pg.Client(settings.DATABASE_URL);

  async function seconds(name: string, count: number, launch: Launch): Promise<number> {
    await client.query('begin');
    const keys = Array.from({ length: count }, (_, index) => `${name}-${index}`);
    const awaited = await launch(wf.using(client), name, keys);
    await client.query('commit');
    const began = performance.now();
    for (const itemKey of awaited) {
      const { status } = await wf.engine.settled({ itemType: 'BENCH', itemKey });
      if (status !== 'COMPLETE') throw new Error(`${itemKey} is ${status}.`);
    }
    return (performance.now() - began) / 1000;
  }

  try {
    await client.connect();
    await wf.definitions.load({ sources: [{ name: 'bench.yaml', text: DEFINITION }] });
    await seconds('warm-up', 50, launchFamily);
    const plain = await seconds('plain', size, launchPlain);
    const family = await seconds('family', size, launchFamily);
    console.log(`${size} plain items: ${plain.toFixed(1)} s`);
    console.log(
      `${size} details and their master: ${family.toFixed(1)} s, ${(family / plain).toFixed(2)} times as long`,
    );
  } finally {
    await worker.stop();
    await Promise.all([wf.close(), client.end()]);
  }
}

/** Returns the keys to wait for. */
type Launch = (wf: Library, name: string, keys: string[]) => Promise<string[]>;

async function launchPlain({ engine }: Library, _name: string, keys: string[]): Promise<string[]> {
  for (const itemKey of keys) await engine.launchProcess({ itemType: 'BENCH', itemKey, process: 'PLAIN' });
  return keys;
}

async function launchFamily({ engine }: Library, name: string, keys: string[]): Promise<string[]> {
  const parent = { itemType: 'BENCH', itemKey: name };
  await engine.launchProcess({ ...parent, process: 'MASTER' });
  for (const itemKey of keys) await engine.launchProcess({ itemType: 'BENCH', itemKey, process: 'DETAIL', parent });
  return [name];
}
