// A worker, set up by the environment alone: `node dist/workers/worker.js`.
import { messageOf } from '../src/errors.js';
import { createLogger } from '../src/log.js';
import { runWorkerProcess } from '../src/worker-process.js';

const log = createLogger(process.env);
await runWorkerProcess({ log }).catch((err: unknown) => {
  log.error({ err }, messageOf(err));
  process.exitCode = 1;
});
// The functions module may hold connections of its own open.
process.exit();
