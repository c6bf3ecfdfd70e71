#!/usr/bin/env node
import { flushOutput, ignoreClosedPipes } from './output.js';
import { run } from './program.js';

ignoreClosedPipes();
const exitCode = await run(process.argv.slice(2));
await flushOutput();
// A functions module may have left a timer or a connection open, which would keep the command from ending.
process.exit(exitCode ?? process.exitCode);
