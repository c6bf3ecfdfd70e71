import { mkdir } from 'node:fs/promises';
import { ITEM_TYPE_ATTRIBUTE, STATUS_ATTRIBUTE } from '../temporal/names.js';
import { Child, type Tracker } from './child.js';
import { freePort, LOOPBACK, retryWhenPortTaken } from './ports.js';

export const SEARCH_ATTRIBUTES = [ITEM_TYPE_ATTRIBUTE, STATUS_ATTRIBUTE];

export interface TemporalOptions {
  cli: string;
  /** Holds the server's SQLite database. */
  folder: string;
  /** One to create besides `default`. */
  namespace?: string;
  /** Ports to try before any free one. */
  ports?: readonly number[];
  uiPorts?: readonly number[];
  /** Temporal's dynamic configuration. */
  config?: Readonly<Record<string, string | number | boolean>>;
  track?: Tracker;
}

export interface Temporal {
  address: string;
  uiUrl: string;
  port: number;
  uiPort: number;
  child: Child;
}

const CONFIG = {
  'frontend.enableServerVersionCheck': false,
  // The dev server has one SQLite connection, so more partitions only add polling.
  'matching.numTaskqueueReadPartitions': 1,
  'matching.numTaskqueueWritePartitions': 1,
  'history.transferProcessorMaxPollRPS': 1000,
};

/** Starts Temporal's dev server, with its Web UI. */
export async function startTemporal(options: TemporalOptions): Promise<Temporal> {
  await mkdir(options.folder, { recursive: true, mode: 0o700 });
  return retryWhenPortTaken(async (isFirstTry) => {
    const port = await freePort(isFirstTry ? options.ports : []);
    const uiPort = await freePort(isFirstTry ? options.uiPorts : []);
    const child = new Child(options.cli, ['server', 'start-dev', ...flags(options, port, uiPort)], {
      name: 'Temporal',
      // A relative name, because SQLite would read a ? or a # in the folder's path as part of a URL.
      cwd: options.folder,
      env: { GOGC: '400', ...process.env },
      track: options.track,
    });
    await child.printed(/^(Temporal )?UI: /);
    return { address: `${LOOPBACK}:${port}`, uiUrl: `http://${LOOPBACK}:${uiPort}`, port, uiPort, child };
  });
}

function flags({ namespace, config }: TemporalOptions, port: number, uiPort: number): string[] {
  return [
    `--ip=${LOOPBACK}`,
    `--port=${port}`,
    `--ui-port=${uiPort}`,
    '--ui-disable-news-fetch',
    '--db-filename=temporal.db',
    '--sqlite-pragma=journal_mode=WAL',
    '--sqlite-pragma=synchronous=NORMAL',
    ...(namespace && namespace !== 'default' ? [`--namespace=${namespace}`] : []),
    ...SEARCH_ATTRIBUTES.map((name) => `--search-attribute=${name}=Keyword`),
    ...Object.entries({ ...CONFIG, ...config }).map(
      ([key, value]) => `--dynamic-config-value=${key}=${JSON.stringify(value)}`,
    ),
  ];
}
