import { CLASSIFICATION, fold, GREETING, ORIGINAL_MESSAGE, SIGNATURE, WROTE } from './phrases.js';

export interface Line {
  /** Without its quote marks. */
  text: string;
  /** Whether it had any. */
  marked: boolean;
}

const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffc]/g;
/** A link's target, as programs write it after the link's text. A button's target holds a whole answer. */
const ADDED_LINK =
  /(?<=\S) ?<(?:mailto|tel|https?):[^<>\s]*>|[<[(](?:mailto|cid):[^<>()[\]\s]*[>\])]|mailto:[^\s:?]*\?\S*/g;
/** No greeting, header or signature mark is longer, and the patterns for them stay cheap. */
const LONGEST_PHRASE = 400;
const HEADER_LINE = /^\*?[\p{L}\p{M} -]{1,20}\*? ?[:：]/u;
/** Samsung's plain text has no break where its HTML has one. */
const RUN_ON_SIGNATURE = /(?<=[^\s>])(?=Sent from my (?:Galaxy|Samsung))/g;
const ADDRESS = /[^\s@]@[^\s@]/;
const TIME = /\d[:.h]\d\d/;

export function linesOf(text: string): Line[] {
  return text
    .replace(INVISIBLE, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace(RUN_ON_SIGNATURE, '\n')
    .split('\n')
    .map((line) => {
      const marks = /^[ \t]*>[> \t]*/.exec(line)?.[0] ?? '';
      return { text: withoutAddedLinks(line.slice(marks.length)).trim(), marked: marks !== '' };
    });
}

/** A link that stands apart from the words before it, and does not repeat them, is one that its writer meant. */
function withoutAddedLinks(line: string): string {
  return line.replace(ADDED_LINK, (link: string, at: number) => {
    if (!link.startsWith(' <http')) return '';
    const word =
      line
        .slice(Math.max(0, at - LONGEST_PHRASE), at)
        .split(/[\s"'“‘(]/)
        .at(-1) ?? '';
    return word.includes('.') && link.includes(word) ? '' : link;
  });
}

/**
 * Where the quoted mail begins, or the number of lines if there is none. `isOurs` knows lines of the mail that was
 * sent, for a program that neither marks nor announces what it quotes.
 */
export function startOfQuote(lines: Line[], isOurs: (text: string) => boolean): number {
  const found = lines.findIndex(
    ({ text, marked }, at) => marked || (text !== '' && (announcesQuote(lines, at) || isOurs(text))),
  );
  return found < 0 ? lines.length : found;
}

function announcesQuote(lines: Line[], at: number): boolean {
  const texts = lines.slice(at, at + 6).map(({ text }) => text.slice(0, LONGEST_PHRASE));
  const [first = '', second = ''] = texts;
  if (/^_{20,}$/.test(first) || ORIGINAL_MESSAGE.test(fold(first)) || isHeaderBlock(texts)) return true;
  const followedByQuote = (count: number): boolean =>
    lines.slice(at + count, at + count + 3).find(({ text, marked }) => marked || text !== '')?.marked ?? false;
  if (isAttribution(first, followedByQuote(1))) return true;
  // Wrapped, as Gmail does. Its first half has the date, which a line of the answer just above it has not.
  const isWrapped = TIME.test(first) && /\d{4}/.test(first) && !isAttribution(second, false);
  return isWrapped && isAttribution(`${first} ${second}`, followedByQuote(2));
}

/** "On Monday at 9:12, Approvals <approvals@example.com> wrote:", in any language. */
function isAttribution(text: string, followedByQuote: boolean): boolean {
  if (!/[:：]$/.test(text)) return false;
  const [dated, wrote] = [TIME.test(text), WROTE.test(fold(text))];
  return followedByQuote ? dated || wrote || ADDRESS.test(text) : dated && (wrote || ADDRESS.test(text));
}

/** Outlook's From, Sent, To and Subject, known by their shape, since their names are in the writer's language. */
function isHeaderBlock(texts: string[]): boolean {
  const end = texts.findIndex((text) => !HEADER_LINE.test(text));
  const block = end < 0 ? texts : texts.slice(0, end);
  const [from = '', ...rest] = block;
  const namesSender = ADDRESS.test(from) || /^\*?(from|von|de|da|van|fran|fra|od|от)\*? ?:/.test(fold(from));
  return block.length >= 3 && namesSender && rest.some((text) => TIME.test(text));
}

/** What was typed below a mail that is quoted with marks. */
export function belowQuote(lines: Line[]): string[] {
  const last = lines.findLastIndex(({ marked }) => marked);
  return last < 0 ? [] : lines.slice(last + 1).map(({ text }) => text);
}

export function withoutSignature(texts: string[]): string[] {
  const start = texts.findIndex((text) => text.length < LONGEST_PHRASE && SIGNATURE.test(fold(text)));
  return start < 0 ? texts : texts.slice(0, start);
}

/** From the first line that says something. `matters` keeps a line that only looks like a greeting or a label. */
export function withoutOpening(texts: string[], matters: (text: string) => boolean = () => false): string[] {
  const start = texts.findIndex((text) => text !== '' && (matters(text) || !isOpening(text)));
  return start < 0 ? [] : texts.slice(start);
}

function isOpening(text: string): boolean {
  if (text.length > LONGEST_PHRASE) return false;
  const name = GREETING.exec(fold(text))?.[1];
  if (name === undefined) return CLASSIFICATION.test(fold(text));
  // Only its capitals tell "Hi Buyer" from "Hi not yet".
  const words = text
    .replace(/[\s,!:.]+$/, '')
    .split(/\s+/)
    .reverse()
    .slice(0, name.split(' ').length - 1);
  return words.every((word) => /^(\P{Ll}|(all|there|team|zusammen)$)/u.test(word));
}

export function paragraphs(texts: string[]): string {
  return texts
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}
