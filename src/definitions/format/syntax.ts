import { type Document, Lexer, type YAMLError } from 'yaml';
import { LIMITS } from '../limits.js';

export type Syntax = 'yaml' | 'json';

/** Something wrong with the text itself. */
export interface Fault {
  offset: number;
  message: string;
  fix: string;
}

export const QUOTE_IT = 'If it is text, put the whole of it in quotes.';

/** A parser that has lost its way reports much that is not wrong, so only the first few lines at fault are told. */
const MOST_FAULTS = 5;

export function syntaxFaults(documents: readonly Document[], text: string, syntax: Syntax): Fault[] {
  const errors = documents
    .flatMap(({ errors, warnings }) => [...errors, ...warnings.filter(changesTheMeaning)])
    .sort((one, other) => one.pos[0] - other.pos[0]);
  const byLine = new Map<number, Fault>();
  for (const error of errors) {
    const lineStart = text.lastIndexOf('\n', error.pos[0] - 1);
    if (!byLine.has(lineStart)) byLine.set(lineStart, syntax === 'json' ? jsonFault(error, text) : yamlFault(error));
    if (byLine.size === MOST_FAULTS) break;
  }
  return [...byLine.values()];
}

/** Found before parsing, which would take long over a file of brackets only to run out of stack. */
export function excessNesting(text: string): Fault | undefined {
  let depth = 0;
  let offset = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') depth += 1;
    if (token === ']' || token === '}') depth -= 1;
    if (depth > LIMITS.nesting) return tooDeep(offset);
    if (!LEXER_MARKS.has(token)) offset += token.length;
  }
  return undefined;
}

/** Tokens that the lexer adds, and that take up no room in the text. */
const LEXER_MARKS = new Set(['\x02', '\x18', '\x1f']);

export function tooDeep(offset: number): Fault {
  const fix = 'Look for brackets that are never closed, or an alias inside its own anchor.';
  return { offset, message: `This is nested more than ${LIMITS.nesting} deep.`, fix };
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
  const cause = code === 'TAG_RESOLVE_FAILED' ? `${text.slice(offset, end).slice(0, 60)} is not in quotes` : message;
  const fix = 'Check the commas, brackets and quotes here. JSON has no comments.';
  return { offset, message: `This is not valid JSON: ${cause}.`, fix };
}
