import { codesOf, RESULT } from '../message.js';
import type { Action, ActionEntry } from '../types.js';
import { formatDate } from './dates.js';
import { label } from './labels.js';
import type { Piece } from './pieces.js';
import type { Filling } from './values.js';

const COLUMNS = ['NUMBER', 'DATE', 'ACTION', 'FROM', 'TO', 'DETAILS'] as const;

const WORTH_TELLING: readonly Action[] = ['DELEGATE', 'TRANSFER', 'QUESTION'];

/** A notification that asks for no response shows its history only once it has been passed on, or asked about. */
export function hasStory(entries: readonly ActionEntry[], nid: number): boolean {
  return entries.some((entry) => entry.nid === nid && WORTH_TELLING.includes(entry.action));
}

export function historyTable(entries: readonly ActionEntry[], filling: Filling): Piece {
  const rows = entries.map((entry) => cellsOf(entry, filling));
  return {
    kind: 'table',
    heading: COLUMNS.map((column) => label(column, filling.locale)),
    rows: rows.map((cells) => cells.map((text) => ({ kind: 'text', text }))),
    text: rows.map(asLine).join('\n'),
  };
}

/** Columns would not line up in a mail program's font. */
function asLine([number, date, action, from, to, details]: string[]): string {
  const who = [from, to && `→ ${to}`].filter(Boolean).join(' ');
  const lines = details ? details.split(/\r\n?|\n/) : [];
  return [`${number}. ${action}${who && `: ${who}`}, ${date}`, ...lines].join('\n   ');
}

function cellsOf(entry: ActionEntry, { message, locale, roleNames }: Filling): string[] {
  const result = message.definition.attributes.find(({ name }) => name === RESULT);
  const translated = result && codesOf(message, result)?.find(({ code }) => code === entry.result)?.meaning;
  const principal = entry.onBehalfOf && (roleNames.get(entry.onBehalfOf) ?? entry.onBehalfOf);
  return [
    String(entry.number),
    formatDate(entry.date, { withTime: true, timeZone: message.timeZone }, locale),
    translated ?? entry.resultMeaning ?? label(entry.action, locale),
    (entry.fromDisplayName ?? '') + (principal ? ` (${label('FOR', locale)} ${principal})` : ''),
    entry.toDisplayName ?? '',
    entry.comment ?? '',
  ];
}
