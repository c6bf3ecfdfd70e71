import { strict as assert } from 'node:assert';
import { connect, defineFunctions, migrate, startWorker } from 'routeslip';
import { connectTemporal } from '../../src/temporal/client.js';
import type { Servers } from '../servers.js';
import { AFTER, BEFORE, type Contender, WRITE_ROW } from './work.js';

const labels = [...BEFORE, 'ASK', ...AFTER, 'END'];
const nodes = labels.map((label, index) => {
  const does = label === 'ASK' ? { message: 'ASK', performer: 'APPROVER' } : { function: 'step' };
  return [label, label === 'END' ? { end: 'APPROVED' } : { ...does, start: index === 0, next: labels[index + 1] }];
});

const DEFINITION = JSON.stringify({
  itemType: 'BENCH',
  messages: { ASK: { subject: 'Approve?', result: 'WFSTD_APPROVAL' } },
  processes: { MAIN: { result: 'WFSTD_APPROVAL', nodes: Object.fromEntries(nodes) } },
});

const functions = defineFunctions({
  async step({ db, itemKey, label }) {
    await db.query(WRITE_ROW, [itemKey, label]);
  },
});

/** Through the public library, with default settings. An item counts once its Temporal workflow has closed too. */
export async function routeslip(servers: Servers): Promise<Contender> {
  const settings = { ...servers, ROUTESLIP_LOG_LEVEL: 'error' };
  await migrate({ settings });
  const wf = await connect({ settings, functions });
  await wf.directory.importCsv({ text: 'name,display_name,email,roles\nAPPROVER,Approver,,\n' });
  await wf.definitions.load({ sources: [{ name: 'bench.json', text: DEFINITION }] });
  const worker = await startWorker({ settings, functions });
  const temporal = await connectTemporal(settings);

  return {
    async approve(itemKey) {
      const item = { itemType: 'BENCH', itemKey };
      await wf.engine.launchProcess(item);
      await wf.engine.settled(item);
      const open = (await wf.notifications.worklist({ user: 'APPROVER' })).find((entry) => entry.itemKey === itemKey);
      assert(open);
      await wf.notifications.respond({ nid: open.nid, responder: 'APPROVER', result: 'APPROVED' });
      const outcome = await temporal.client.workflow.getHandle(`BENCH/${itemKey}`).result();
      assert.deepEqual(outcome, { status: 'COMPLETE', result: 'APPROVED' });
    },
    async close() {
      await worker.stop();
      await Promise.all([wf.close(), temporal.close()]);
    },
  };
}
