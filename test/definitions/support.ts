import { formatProblem } from '../../src/definitions/api.js';
import { check } from '../../src/definitions/check.js';

export const LEAVE = `itemType: LEAVE
attributes:
  DAYS: { type: number }
  MANAGER: { type: role }
messages:
  ASK: { subject: Approve &DAYS days of leave?, result: WFSTD_APPROVAL }
processes:
  MAIN:
    result: WFSTD_APPROVAL
    nodes:
      FIND_MANAGER: { start: true, function: leave.findManager, next: ASK }
      ASK:
        message: ASK
        performer: { attribute: MANAGER }
        timeout: 2d
        on: { APPROVED: GRANTED, REJECTED: REFUSED, timeout: ASK }
      GRANTED: { end: APPROVED }
      REFUSED: { end: REJECTED }
`;

export async function problemsOf(text, name = 't.yaml') {
  return (await check({ sources: [{ name, text }] })).problems;
}

/** The item type in a text that must have no error. */
export async function read(text, name = 't.yaml') {
  const { itemTypes, problems } = await check({ sources: [{ name, text }] });
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(formatProblem).join('\n'));
  return itemTypes[0];
}

/** An item type T whose process P has a start S that leads to node N, then `nodes`, then an end E. */
export function around(nodes, rest = '') {
  const lines = ['S: { start: true, next: N }', ...[nodes].flat(), 'E: { end: true }'];
  return `itemType: T\n${rest}\nprocesses:\n  P:\n    nodes:\n${lines.map((line) => `      ${line}\n`).join('')}`;
}

export async function nodeOf(node, rest = '') {
  const { activities } = await read(around(node, rest));
  return activities.at(-1).nodes[1];
}
