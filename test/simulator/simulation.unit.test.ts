import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { People } from '../../src/simulator/people.js';
import { reply } from '../../src/simulator/replies.js';
import { simulate, voting } from './support.js';

const needs = (simulation) => simulation.needs.map(({ kind, label }) => `${kind} ${label}`);
const answer = (simulation, text) => reply(simulation, simulation.needs[0], { action: 'result', text });
const clock = (simulation) => simulation.now.toISOString().slice(0, 16);

test('it says what it needs at each step, and keeps the path', async () => {
  const simulation = await simulate(`
    FIND: { start: true, function: t.find, result: WFSTD_YES_NO, on: { Y: [ASK, HOLD], N: NO } }
    ASK: { message: ASK, performer: { attribute: BOSS }, timeout: 2d, on: { APPROVED: YES, default: NO, timeout: NO } }
    HOLD: { activity: BLOCK, next: NO }`);
  expect(simulation.needs).toMatchObject([
    { kind: 'result', function: 't.find', choices: [{ code: 'Y' }, { code: 'N' }] },
  ]);
  simulation.context().attributes.set('BOSS', 'ANN');
  simulation.give('Y');
  expect(needs(simulation)).toEqual(['answer ASK', 'completion HOLD', 'time ASK']);
  expect(simulation.needs[0].notification).toMatchObject({ recipient: 'ANN', subject: 'Approve 100?' });

  simulation.respond({ nid: 1, result: 'Approve', attributes: { NOTE: 'Fine' } });
  expect(simulation.status).toEqual({ status: 'COMPLETE', result: 'APPROVED' });
  expect(simulation.attributes.NOTE).toBe('Fine');
  expect(simulation.needs).toEqual([]);
  expect(simulation.path.map(({ label, result }) => `${label} ${result}`)).toEqual([
    'FIND Y',
    'ASK APPROVED',
    'HOLD #FORCE',
    'YES #NULL',
  ]);
});

test('the clock stops at each deadline, and while a function is called', async () => {
  const simulation = await simulate(`
    START: { start: true, next: ASK }
    ASK: { message: ASK, performer: ANN, timeout: 2d, on: { default: YES, timeout: NAG } }
    NAG: { function: t.nag, next: ASK }`);
  simulation.advanceTo(new Date('2030-01-12T09:00Z'));
  expect(clock(simulation)).toBe('2030-01-09T09:00');
  simulation.give();
  expect(clock(simulation)).toBe('2030-01-11T09:00');
  simulation.give();
  expect(clock(simulation)).toBe('2030-01-12T09:00');
  expect(simulation.notifications.map(({ status }) => status)).toEqual(['CANCELED', 'CANCELED', 'OPEN']);
});

test('S8 S9 S11 S12 S13 S19: the standard activities really run', async () => {
  const simulation = await simulate(`
    SET: { start: true, activity: ASSIGN, params: { ATTR: AMOUNT, NUMBER_VALUE: "100.50" }, next: BIG }
    BIG: { activity: COMPARENUMBER, params: { VALUE1: { attribute: AMOUNT }, VALUE2: 100 }, on: { GT: LAPS, default: NO } }
    LAPS: { activity: LOOPCOUNTER, params: { MAX_TIMES: 2 }, on: { LOOP: PAUSE, EXIT: SLOW } }
    PAUSE: { activity: WAIT, params: { WAIT_FOR: 3 working days }, next: LAPS }
    SLOW: { activity: COMPAREEXECUTIONTIME, params: { EXECUTIONTIME: 691200 }, on: { EQ: TELL, default: NO } }
    TELL: { activity: NOTIFY, params: { MESSAGE: FYI, PERFORMER: ANN }, next: YES }`);
  expect(simulation.needs).toMatchObject([{ kind: 'time', event: 'wake', at: new Date('2030-01-10T09:00Z') }]);
  answer(simulation);
  answer(simulation);
  expect([clock(simulation), simulation.status.result]).toEqual(['2030-01-15T09:00', 'APPROVED']);
  expect(simulation.notifications).toMatchObject([{ recipient: 'ANN', message: 'FYI' }]);
});

test('a standard activity that needs other items is asked like a function', async () => {
  const simulation = await simulate('    GO: { start: true, activity: LAUNCH, params: { ITEMTYPE: T }, next: YES }');
  expect(simulation.call.function).toBe('WF_STANDARD.LAUNCHPROCESS');
});

test.each([
  [['APPROVED', 'REJECTED', 'APPROVED'], 'APPROVED'],
  [['REJECTED', 'APPROVED', 'REJECTED'], 'REJECTED'],
])('S22: the ballots %j are tallied', async (ballots, result) => {
  const simulation = await simulate(
    '    VOTE: { start: true, activity: POLL, performer: BOARD, on: { APPROVED: YES, default: NO } }',
    { more: voting({ APPROVED: 50 }), people: new People(['A', 'B', 'C'].map((name) => ({ name, roles: ['BOARD'] }))) },
  );
  for (const ballot of ballots) {
    expect(simulation.status.status).toBe('ACTIVE');
    answer(simulation, ballot);
  }
  expect(simulation.status.result).toBe(result);
});

test('a failure undoes its attributes, and is tried again by its policy before it is an error', async () => {
  const simulation = await simulate(
    '    WORK: { start: true, function: t.work, retry: { attempts: 2, delay: 1h }, next: YES }',
  );
  simulation.context().attributes.set('AMOUNT', 5);
  simulation.fail(new Error('down'));
  expect(simulation.attributes.AMOUNT).toBe('100');
  expect(needs(simulation)).toEqual(['time WORK']);
  answer(simulation);
  expect(clock(simulation)).toBe('2030-01-07T10:00');
  simulation.fail(new Error('still down'));
  expect(simulation.needs).toMatchObject([{ kind: 'repair', error: { message: 'still down' } }]);
  reply(simulation, simulation.needs[0], { action: 'skip' });
  expect(simulation.status.result).toBe('APPROVED');
});

test('E24: a costly function waits until the other branches have run', async () => {
  const simulation = await simulate(`
    START: { start: true, next: [SLOW, QUICK] }
    SLOW: { function: t.slow, cost: 10, next: YES }
    QUICK: { function: t.quick }`);
  expect(needs(simulation)).toEqual(['result QUICK']);
  simulation.give();
  expect(needs(simulation)).toEqual(['result SLOW']);
});

test('an empty performer is an error, unless people are made up', async () => {
  const nodes = '    ASK: { start: true, message: ASK, performer: { attribute: BOSS }, next: YES }';
  expect((await simulate(nodes)).status).toEqual({ status: 'ERROR', result: '#NOTIFICATION' });
  expect((await simulate(nodes, { makesUpPeople: true })).notifications).toMatchObject([{ recipient: '<BOSS>' }]);
});

test('a code that is spelt like a status is given as a code', async () => {
  const simulation = await simulate(
    '    TRY: { start: true, function: t.try, result: OUTCOME, on: { ERROR: NO, COMPLETE: YES } }',
    { more: 'lookups:\n  OUTCOME: { codes: [COMPLETE, ERROR] }' },
  );
  answer(simulation, 'ERROR');
  expect(simulation.status).toEqual({ status: 'COMPLETE', result: 'REJECTED' });
});

test("a function's only code goes without saying", async () => {
  const simulation = await simulate('    DO: { start: true, function: t.do, result: DONE, on: { PERFORMED: YES } }', {
    more: 'lookups:\n  DONE: { codes: [PERFORMED] }',
  });
  answer(simulation, '');
  expect(simulation.path[0].result).toBe('PERFORMED');
});

test('the core imports nothing that a browser lacks', () => {
  const files = new Set(
    ['simulation', 'dialogue', 'explore/explore', 'subject'].map((name) => `src/simulator/${name}.ts`),
  );
  const packages = new Set();
  for (const file of files) {
    const source = readFileSync(file, 'utf8');
    expect(source, file).not.toMatch(/\b(Buffer\.|process\.(env|cwd|std))/);
    for (const [, path] of source.matchAll(/^(?:import|export) (?!type )[^;]*?from '([^']+)';/gm)) {
      if (path.startsWith('.')) files.add(join(dirname(file), path.replace(/js$/, 'ts')));
      else packages.add(path);
    }
  }
  expect(files).toContain('src/engine/standard/tally.ts');
  expect([...packages].sort()).toEqual([
    'fastest-levenshtein',
    'hast-util-from-parse5',
    'hast-util-sanitize',
    'hast-util-to-html',
    'html-to-text',
    'luxon',
    'parse5',
  ]);
});
