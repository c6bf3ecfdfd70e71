import { expect, test } from 'vitest';
import { checkScenario } from '../../src/simulator/scenario/check.js';
import { valuesOf } from '../../src/simulator/scenario/model.js';
import { playScenario } from '../../src/simulator/scenario/play.js';
import { readScenario } from '../../src/simulator/scenario/read.js';
import { Simulation } from '../../src/simulator/simulation.js';
import { subjectOf, voting } from './support.js';

const subject = await subjectOf(
  `
    LOG: { start: true, function: t.log, next: FIND }
    FIND: { function: t.find, result: WFSTD_YES_NO, on: { Y: ASK, N: VOTE } }
    ASK: { message: ASK, performer: { attribute: BOSS }, timeout: 2d, on: { APPROVED: PAUSE, REJECTED: NO, timeout: FIND } }
    VOTE: { activity: POLL, performer: BOARD, on: { APPROVED: YES, default: NO } }
    PAUSE: { activity: WAIT, params: { WAIT_FOR: 1d }, next: YES }`,
  { more: voting({ APPROVED: 50 }) },
);

function problemsOf(text) {
  const scenario = readScenario({ name: 's.yaml', text });
  const mistakes = checkScenario(scenario, subject);
  const start = () => new Simulation(subject, { attributes: valuesOf(scenario.set), makesUpPeople: true });
  const problems = mistakes.length > 0 ? mistakes : playScenario(start(), scenario);
  return problems.map(({ line, message, fix }) => `${line}: ${message} ${fix}`);
}

test.each([
  `set: { AMOUNT: 7.50 }
steps:
  - FIND: { result: Y, set: { BOSS: ANN } }
  - ASK: timeout
  - t.find: Yes
  - ASK: { result: Approve, by: ann, set: { NOTE: Fine } }
expect: { result: APPROVED, path: [ASK, FIND, "MAIN:ASK"], avoids: [NO], attributes: { NOTE: Fine, AMOUNT: 7.5 } }`,
  'always: { FIND: Y }\nsteps: [advance: 5d]\nexpect: { status: ACTIVE, path: [ASK, ASK, ASK] }',
  'steps: [LOG: { fail: Down }, LOG: retry, FIND: fail, FIND: { skip: Y }, ASK: REJECTED]\nexpect: { result: REJECTED }',
  'steps: [FIND: fail]\nexpect: { status: ERROR, result: "#EXCEPTION" }',
  'steps: [FIND: N, VOTE: { result: REJECTED, by: "BOARD#3" }, VOTE: APPROVED, VOTE: APPROVED]\nexpect: { result: APPROVED }',
])('passes: %s', (text) => {
  expect(problemsOf(text)).toEqual([]);
});

test.each([
  ['steps:\n  - FIND: Y\n  - ASK: REJECTED\nexpect:\n  result: APPROVED', '5: The result is REJECTED, not APPROVED.'],
  ['steps:\n  - FIND: Y\nexpect:\n  result: APPROVED', '4: The status is ACTIVE, not COMPLETE. ASK waits for <BOSS>'],
  ['steps:\n  - FIND: fail', '1: The status is ERROR. FIND is in error'],
  [
    'steps:\n  - ASK: APPROVED',
    '2: ASK is not waiting at this step. FIND calls t.find. Add "- FIND: CODE", with one of Y, N.',
  ],
  ['steps: []', '1: The steps have run out. FIND calls t.find.'],
  [
    'steps:\n  - FIND: Y\n  - ASK: REJECTED\n  - ASK: REJECTED',
    '4: ASK is not waiting at this step. The item is COMPLETE',
  ],
  ['steps:\n  - FIND: MAYBE', '2: "MAYBE" is not a result of FIND. Choose from: Y, N.'],
  ['steps:\n  - FIND: timeout', '2: FIND has no timeout to wait for.'],
  ['steps:\n  - FINDD: Y', '2: There is no node or function "FINDD". Did you mean FIND?'],
  ['set:\n  AMOUNT: lots', '2: AMOUNT takes a number'],
  ['set:\n  AMONT: 1', '2: There is no attribute "AMONT". Did you mean AMOUNT?'],
  ['steps:\n  - advance: soon', '2: "soon" is not a duration.'],
  ['expect:\n  result: APROVED', '2: There is no result "APROVED". Did you mean APPROVED?'],
  ['steps: [FIND: Y]\nexpect:\n  path: [ASK, LOG]', '3: LOG was not reached after ASK.'],
  ['steps: [FIND: Y]\nexpect:\n  avoids: [ASK]', '3: ASK was reached.'],
  ['steps: [FIND: Y]\nexpect:\n  attributes: { AMOUNT: 5 }', '3: AMOUNT is 100, not 5.'],
  ['always: { FIND: Y, ASK: timeout }', '1: The process was still going round'],
])('fails, with the line: %s', (text, problem) => {
  expect(problemsOf(text)).toEqual([expect.stringContaining(problem)]);
});

test.each([
  ['', 's.yaml: error: The file is empty.'],
  ['set: {}\nstep:\n  - A: B', 's.yaml:2:1: error: There is no field "step" here.\n  Did you mean steps?'],
  ['steps:\n  FIND: Y', 's.yaml:1:1: error: This must be a list.'],
  ['steps:\r\n  - FIND: Y\r\n    set: { A: 1 }', 's.yaml:3:5: error: A step names one node.'],
  ['steps:\n  - FIND: { result: Y, fail: x }', 's.yaml:2:24: error: A step cannot have both result and fail.'],
  ['steps:\n  - FIND: [Y', 'This is not valid YAML'],
  ['- FIND: Y', 's.yaml:1:1: error: This must be a mapping.'],
])('is refused: %j', (text, message) => {
  expect(() => readScenario({ name: 's.yaml', text })).toThrow(message);
});
