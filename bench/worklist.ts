import pg from 'pg';
import { connect, migrate } from '../src/index.js';
import { median, spread } from './measure.js';
import { withServers } from './servers.js';

const SMALL = 10_000;
const LARGE = Number(process.env.ROUTESLIP_BENCH_NOTIFICATIONS ?? 1_000_000);
const [OWN_ROLES, ALL_ROLES, PAGE, ROUNDS, READS] = [50, 200, 50, 7, 30];
const VIEWS = ['open', 'todo', 'all'] as const;

const DEFINITION = 'itemType: NOTE\nmessages:\n  TELL: { subject: A note }';

/** Spread evenly over the roles, a quarter of which are the reader's. One in five is open, and half are requests. */
const FILL = `
  insert into routeslip.notification (id, group_id, message_type, message_name, recipient, original_recipient, status,
    subject, priority, needs_response, attributes)
  select id, id, 'NOTE', 'TELL', role, role, case when id / ${ALL_ROLES} % 5 = 0 then 'OPEN' else 'CLOSED' end,
    'Note ' || id, 50, id / ${ALL_ROLES} % 2 = 0, '{}'
  from generate_series(1, $1::integer) id, concat('ROLE', id % ${ALL_ROLES}) role`;

/** The first page of a worklist, from two databases that differ only in size, read by turns. */
export function benchWorklist(): Promise<void> {
  return withServers(async ({ DATABASE_URL }) => {
    const [small, large] = [await prepare(DATABASE_URL, 'small', SMALL), await prepare(DATABASE_URL, 'large', LARGE)];
    console.log(
      `Worklist: the first ${PAGE} for a user in ${OWN_ROLES} roles, in ms, median (range) of ${ROUNDS} rounds`,
    );
    for (const view of VIEWS) {
      const [few, many]: [number[], number[]] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        few.push(await firstPageMs(small, view));
        many.push(await firstPageMs(large, view));
      }
      const ratios = many.map((ms, round) => ms / (few[round] ?? Number.NaN));
      console.log(
        `  ${view}: ${spread(few)} with ${SMALL} stored, ${spread(many)} with ${LARGE}; ratio ${spread(ratios, 2)}`,
      );
    }
    await Promise.all([small.close(), large.close()]);
  });
}

type Client = Awaited<ReturnType<typeof connect>>;

async function prepare(server: string, name: string, count: number): Promise<Client> {
  await run(server, `create database ${name}`);
  const url = Object.assign(new URL(server), { pathname: name }).href;
  const settings = { DATABASE_URL: url };
  await migrate({ settings });
  const wf = await connect({ settings });
  const roles = (from: number, to: number): string =>
    Array.from({ length: to - from }, (_, index) => `ROLE${from + index}`).join('|');
  await wf.directory.importCsv({
    text: `name,roles\nREADER,${roles(0, OWN_ROLES)}\nOTHER,${roles(OWN_ROLES, ALL_ROLES)}\n`,
  });
  await wf.definitions.load({ sources: [{ name: 'note.yaml', text: DEFINITION }] });
  await run(url, FILL, [count]);
  await run(url, 'vacuum analyze');
  return wf;
}

async function firstPageMs(wf: Client, view: (typeof VIEWS)[number]): Promise<number> {
  const times: number[] = [];
  for (let read = 0; read < READS; read++) {
    const start = performance.now();
    const page = await wf.notifications.worklist({ user: 'READER', view, limit: PAGE });
    times.push(performance.now() - start);
    if (page.length !== PAGE) throw new Error(`The page has ${page.length} entries.`);
  }
  return median(times);
}

async function run(url: string, sql: string, values?: unknown[]): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(sql, values).finally(() => client.end());
}
