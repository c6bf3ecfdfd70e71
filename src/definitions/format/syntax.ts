import type { Document, YAMLError } from 'yaml';
import { figure, LIMITS } from '../limits.js';

export type Syntax = 'yaml' | 'json';

/** Something wrong with the text itself. */
export interface Fault {
  /** An error unless it says otherwise. */
  severity?: 'warning';
  offset: number;
  message: string;
  fix: string;
}

export const QUOTE_IT = 'If it is text, put the whole of it in quotes.';

const ODD_SPACE = 'This line holds a no-break or a wide space, which does not count as a space.';

/** A parser that has lost its way reports much that is not wrong, so only the first few lines at fault are told. */
const MOST_FAULTS = 5;

export function syntaxFaults(documents: readonly Document[], text: string, syntax: Syntax): Fault[] {
  const errors = documents
    .flatMap(({ errors, warnings }) => [...errors, ...warnings.filter(changesTheMeaning)])
    .sort((one, other) => one.pos[0] - other.pos[0]);
  const byLine = new Map<number, Fault>();
  for (const error of errors) {
    const lineStart = text.lastIndexOf('\n', error.pos[0] - 1);
    if (byLine.has(lineStart)) continue;
    const fault = syntax === 'json' ? jsonFault(error, text) : yamlFault(error);
    const hasOddSpace = /^.*[\u00a0\u3000]/.test(text.slice(lineStart + 1));
    byLine.set(lineStart, hasOddSpace ? { ...fault, fix: `${ODD_SPACE} ${fault.fix}` } : fault);
    if (byLine.size === MOST_FAULTS) break;
  }
  return [...byLine.values()];
}

export function tooDeep(offset: number): Fault {
  const fix = 'Look for brackets that are never closed, or an alias inside its own anchor.';
  return { offset, message: `This is nested more than ${LIMITS.nesting} deep.`, fix };
}

export function tooMuch(offset: number): Fault {
  const most = `${figure(LIMITS.values)} values or ${figure(LIMITS.characters)} characters`;
  const message = `With any aliases spelled out, the file holds more than ${most}.`;
  return { offset, message, fix: 'Use fewer aliases, or split the item type.' };
}

function changesTheMeaning({ code }: YAMLError): boolean {
  return code === 'TAG_RESOLVE_FAILED';
}

function yamlFault({ code, pos: [offset], message }: YAMLError): Fault {
  if (code === 'RESOURCE_EXHAUSTION') return tooDeep(offset);
  return { offset, message: `This is not valid YAML: ${message}.`, fix: yamlFix(code) };
}

function yamlFix(code: YAMLError['code']): string {
  switch (code) {
    case 'TAB_AS_INDENT':
      return 'Indent with spaces.';
    case 'BLOCK_AS_IMPLICIT_KEY':
    case 'BLOCK_IN_FLOW':
      return 'Put text that holds ": " in quotes, and line up the keys of one mapping.';
    case 'BAD_ALIAS':
    case 'BAD_SCALAR_START':
    case 'MULTIPLE_ANCHORS':
    case 'TAG_RESOLVE_FAILED':
      return QUOTE_IT;
    case 'BAD_DQ_ESCAPE':
      return 'Double the backslash, or use single quotes.';
    default:
      return 'Check the indentation, brackets and quotes on this line and the one before.';
  }
}

function jsonFault({ code, pos: [offset, end], message }: YAMLError, text: string): Fault {
  const cause =
    code === 'TAG_RESOLVE_FAILED' ? `${/.{0,60}/.exec(text.slice(offset, end))?.[0]} is not in quotes` : message;
  const fix = 'Check the commas, brackets and quotes here. JSON has no comments.';
  return { offset, message: `This is not valid JSON: ${cause}.`, fix };
}
