import { checkReading } from '../src/definitions/check.js';
import { writeDrafts } from '../src/definitions/convert.js';
import { readSource } from '../src/definitions/files.js';
import type { Reading } from '../src/definitions/reading.js';
import { parseWft } from '../src/definitions/wft/parse.js';
import { median } from './measure.js';

const SMALL_PROCESSES = 31;
const NODES = 30;
const ROUNDS = 3;

/** How the time to read and write a `.wft` grows from 1 MB, the size of the largest real ones, to ten times that. */
export async function benchWft(): Promise<void> {
  const [small = '', large = ''] = [SMALL_PROCESSES, 10 * SMALL_PROCESSES].map(generated);
  const steps: Record<string, (text: string) => () => unknown> = {
    'parse into blocks': (text) => () => parseWft(text),
    'parse, and read into the model': (text) => () => read(text),
    'the same, and check': (text) => () => checkReading(read(text)),
    'write the model': (text) => {
      const { drafts } = read(text);
      return () => writeDrafts(drafts, 'wft');
    },
  };
  const megabytes = (text: string): string => `${(text.length / 2 ** 20).toFixed(1)} MB`;
  console.log(`.wft files: median milliseconds of processor time over ${ROUNDS} rounds\n`);
  console.log(`| Step | ${megabytes(small)} | ${megabytes(large)} | Ratio |\n| --- | --- | --- | --- |`);
  for (const [name, prepare] of Object.entries(steps)) {
    const runs = [prepare(small), prepare(large)];
    const rounds = Array.from({ length: ROUNDS + 1 }, () => runs.map(milliseconds)).slice(1);
    const [one = 0, ten = 0] = runs.map((_, size) => median(rounds.map((round) => round[size] ?? Number.NaN)));
    console.log(`| ${name} | ${one.toFixed(0)} | ${ten.toFixed(0)} | ${(ten / one).toFixed(1)} |`);
  }
  console.log();
}

function milliseconds(run: () => unknown): number {
  const start = process.cpuUsage();
  run();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

function read(text: string): Reading {
  const reading = readSource({ name: 'bench.wft', text });
  if (reading.drafts.length === 0)
    throw new Error(`The generated file cannot be read: ${reading.problems[0]?.message}`);
  return reading;
}

/** Each process is a chain of functions and one notification, with its own attribute, message and activities. */
function generated(processes: number): string {
  const each = (make: (id: number) => [string, object]): object =>
    Object.fromEntries(Array.from({ length: processes }, (_, id) => make(id)));
  const step = (id: number, at: number): [string, object] => [
    `STEP_${id}_${at}`,
    {
      function: `bench.step${at}`,
      result: 'WFSTD_YES_NO',
      params: { LIMIT: { attribute: `AMOUNT_${id}` } },
      on: { Y: at + 1 < NODES ? `STEP_${id}_${at + 1}` : 'END', N: `ASK_${id}` },
    },
  ];
  const nodes = (id: number): object => ({
    START: { start: true, next: `STEP_${id}_0` },
    ...Object.fromEntries(Array.from({ length: NODES }, (_, at) => step(id, at))),
    [`ASK_${id}`]: {
      message: `ASK_${id}`,
      performer: 'SYSADMIN',
      timeout: '2d',
      on: { default: 'END', timeout: 'END' },
    },
    END: { end: true },
  });
  const definition = {
    itemType: 'BENCH',
    attributes: each((id) => [`AMOUNT_${id}`, { type: 'number' }]),
    messages: each((id) => [
      `ASK_${id}`,
      { result: 'WFSTD_APPROVAL', body: `Is "&AMOUNT_${id}" too much for this order?\n`.repeat(20) },
    ]),
    processes: each((id) => [`PROCESS_${id}`, { nodes: nodes(id) }]),
  };
  const reading = readSource({ name: 'bench.json', text: JSON.stringify(definition) });
  const [problem] = checkReading(reading).problems;
  if (problem) throw new Error(`The generated definition is wrong: ${problem.message}`);
  return writeDrafts(reading.drafts, 'wft').text;
}
