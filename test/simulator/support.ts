import { readItemTypes } from '../../src/simulator/files.js';
import { Simulation } from '../../src/simulator/simulation.js';
import { chooseProcess, prepare } from '../../src/simulator/subject.js';

/** Item type T with a process MAIN of these nodes. `more` is YAML for the item type's other sections. */
export function definition(nodes, { processes = '', more = '' } = {}) {
  const indented = (text, by) => text.replace(/^\n/, '').replace(/^/gm, ' '.repeat(by));
  return `itemType: T
attributes:
  AMOUNT: { type: number, default: 100 }
  BOSS: { type: role }
  DUE: { type: date }
  NOTE: { type: text }
messages:
  ASK: { subject: Approve &AMOUNT?, result: WFSTD_APPROVAL, attributes: { NOTE: { source: respond } } }
  FYI: { subject: Told &BOSS }
${more}
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
${indented(nodes, 2)}
      YES: { end: APPROVED }
      NO: { end: REJECTED }
${processes}`;
}

export async function subjectOf(nodes, parts = {}) {
  const itemTypes = await readItemTypes({ sources: [{ name: 't.yaml', text: definition(nodes, parts) }] });
  return prepare(itemTypes, chooseProcess(itemTypes, 'MAIN'));
}

export async function simulate(nodes, { processes, more, ...options } = {}) {
  return new Simulation(await subjectOf(nodes, { processes, more }), options);
}

export function voting(params) {
  return `activities:
  POLL:
    message: ASK
    function: WF_STANDARD.VOTEFORRESULTTYPE
    expandRoles: true
    params:
${Object.entries(params)
  .map(([name, value]) => `      ${name}: { default: ${value} }`)
  .join('\n')}`;
}
