import { strict as assert } from 'node:assert';
import pg from 'pg';
import { rate, spread } from '../measure.js';
import { withServers } from '../servers.js';
import { handWritten } from './hand-written.js';
import { routeslip } from './routeslip.js';
import { AFTER, BEFORE, type Contender, CREATE_TABLES } from './work.js';

const IN_FLIGHT = 32;
const WARM_UP = 64;
const PER_ROUND = 128;
const ROUNDS = 5;

export function benchApproval(): Promise<void> {
  return withServers(async (servers) => {
    const client = new pg.Client(servers.DATABASE_URL);
    await client.connect();
    await client.query(CREATE_TABLES);
    const ours = await routeslip(servers);
    const theirs = await handWritten(servers);
    let keys = 0;
    const run = (contender: Contender, count: number): Promise<number> =>
      rate(count, IN_FLIGHT, () => contender.approve(String(++keys)));

    await run(ours, WARM_UP);
    await run(theirs, WARM_UP);
    const rounds: { ours: number; theirs: number }[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      rounds.push(
        round % 2 === 0
          ? { ours: await run(ours, PER_ROUND), theirs: await run(theirs, PER_ROUND) }
          : { theirs: await run(theirs, PER_ROUND), ours: await run(ours, PER_ROUND) },
      );
      const last = rounds[round];
      console.error(`Round ${round + 1}: ${last?.ours.toFixed(1)} and ${last?.theirs.toFixed(1)} items/s`);
    }
    const { rowCount } = await client.query('select from step_done');
    assert.equal(rowCount, keys * (BEFORE.length + AFTER.length));
    await Promise.all([ours.close(), theirs.close(), client.end()]);

    console.log(
      `Approval: median and range of ${ROUNDS} alternating rounds of ${PER_ROUND} items, ${IN_FLIGHT} in flight`,
    );
    console.log(`  Routeslip                        ${spread(rounds.map((round) => round.ours))} items/s`);
    console.log(`  hand-written Temporal workflow   ${spread(rounds.map((round) => round.theirs))} items/s`);
    console.log(
      `  ratio                            ${spread(
        rounds.map((round) => round.ours / round.theirs),
        2,
      )}`,
    );
  });
}
