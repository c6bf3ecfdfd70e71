import { type Command, InvalidArgumentError, Option } from 'commander';
import { reportFailure } from '../failure.js';
import { linesOf, print, printAside, printJson } from '../output.js';

interface DevFlags {
  data?: string;
  port?: number;
  definitions?: string;
  functions?: string;
  databaseUrl?: string;
  json?: boolean;
  demonstrate?: boolean;
}

export function addDevCommand(program: Command): void {
  program
    .command('dev')
    .description('run everything for development: PostgreSQL, Temporal, a mail catcher and a worker')
    .option('--port <n>', 'the port of ROUTESLIP_URL (default: 7080, or a free one)', parsePort)
    .option('--definitions <dir>', 'the folder to load and watch (default: ./definitions, or the sample)')
    .addOption(new Option('--demonstrate', 'take the sample through its process, as `npm start` does').hideHelp())
    .action(dev);
}

async function dev(_flags: object, command: Command): Promise<void> {
  const { json, data, functions, databaseUrl, ...options } = command.optsWithGlobals<DevFlags>();
  const { runStack } = await import('../../dev/stack.js');
  const warn = (text: string): void => printAside(linesOf(text));
  const say = (text: string): void => print(command, undefined, linesOf(text));
  let hasPrintedJson = false;
  await runStack({
    ...options,
    flags: { ROUTESLIP_DATA: data, ROUTESLIP_FUNCTIONS: functions, DATABASE_URL: databaseUrl },
    reporter: { say: json ? warn : say, warn },
    signal: interruption(),
    onReady(settings) {
      if (!json) return;
      printJson(settings);
      hasPrintedJson = true;
    },
  }).catch((error: unknown) => {
    if (!hasPrintedJson) throw error;
    // Standard output has had its one value.
    process.exitCode = reportFailure(error, false);
  });
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 1 to 65535, or 0 for any free one.');
}

/** Repeats are ignored: under npm, one Ctrl-C arrives twice. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
  return controller.signal;
}
