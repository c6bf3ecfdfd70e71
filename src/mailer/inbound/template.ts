import { TEMPLATE_END, TEMPLATE_START } from '../reply-format.js';
import { paragraphs } from './lines.js';
import { UnclearReply } from './unclear.js';

export interface Question {
  name: string;
  /** Its display name, first in the reader's language. */
  prompts: readonly string[];
  choices?: readonly { meaning: string }[];
}

const DOUBLE_QUOTES = '"“”„‟«»＂';
const SINGLE_QUOTES = "'‘’‚‛";
const ANY_QUOTE = `[${DOUBLE_QUOTES}${SINGLE_QUOTES}]`;

const START = new RegExp(spaced(TEMPLATE_START), 'i');
const END = new RegExp(`${spaced(TEMPLATE_END)}_*`, 'i');

/** The first response template of a text, and what follows it. Those further down belong to earlier mails. */
export function findTemplate(text: string): { inside: string; after: string } | undefined {
  const start = START.exec(text);
  if (!start) return undefined;
  const rest = text.slice(start.index + start[0].length);
  const end = END.exec(rest);
  const inside = rest.slice(0, end?.index);
  // The key shows that the template is ours, and not a part of the message that looks like one.
  const ticket = inside.indexOf('NID[');
  if (ticket < 0) return undefined;
  return {
    inside: inside.slice(0, ticket).split(START).at(-1) ?? '',
    after: end ? rest.slice(end.index + end[0].length) : '',
  };
}

export function beginsWithPrompt(text: string, questions: readonly Question[]): boolean {
  return new RegExp(`^(${promptsOf(questions)}) ?:`, 'i').test(text);
}

/** What was typed at each prompt, by the question's name. A prompt that was left empty is absent. Adds to `values`. */
export function readPrompts(
  text: string,
  questions: readonly Question[],
  values = new Map<string, string>(),
): Map<string, string> {
  const prompt = new RegExp(`(?<![^\\s_])(${promptsOf(questions)})\\s{0,3}:\\s{0,9}(?=${ANY_QUOTE})`, 'gi');
  const matches = [...text.matchAll(prompt)];
  const seen = new Set<Question>();
  for (const [index, match] of matches.entries()) {
    const named = questions.filter((question) => new RegExp(`^(${promptsOf([question])})$`, 'i').test(match[1] ?? ''));
    // Prompts that share a name are told apart by their order.
    const question = named.find((candidate) => !seen.has(candidate)) ?? named[0];
    if (!question) continue;
    seen.add(question);
    const value = quotedValue(text.slice(match.index + match[0].length, matches[index + 1]?.index), question);
    const earlier = values.get(question.name);
    if (value && earlier && earlier.toLowerCase() !== value.toLowerCase()) {
      throw new UnclearReply(
        `Your reply gives "${question.prompts[0]}" twice.`,
        `${earlier}, ${value}`,
        question.choices,
      );
    }
    if (value) values.set(question.name, value);
  }
  for (const question of questions.filter((candidate) => !seen.has(candidate))) {
    const unquoted = new RegExp(`^(?:${promptsOf([question])}) ?: *([^\\s${DOUBLE_QUOTES}].*)`, 'im').exec(text)?.[1];
    if (unquoted) values.set(question.name, unquoted);
  }
  return values;
}

function quotedValue(text: string, { prompts: [prompt], choices }: Question): string {
  const quoted = readQuoted(text);
  if (quoted) return quoted.value;
  const [line = ''] = text.split('\n');
  // A program that joins lines puts the choices or the hint after the empty quotes.
  const after = new RegExp(`^${ANY_QUOTE} *${ANY_QUOTE} +(.*)`).exec(line)?.[1];
  if (after?.startsWith('(') || (choices?.[0] && after?.startsWith(choices[0].meaning))) return '';
  throw new UnclearReply(`Please put all of your "${prompt}" between its two quotation marks.`, line, choices);
}

/** A value that begins the text with a quote, and ends a line with one. Nothing, if it is never closed. */
export function readQuoted(text: string): { value: string; length: number } | undefined {
  const isDouble = DOUBLE_QUOTES.includes(text.charAt(0));
  const marks = [
    ...text.matchAll(new RegExp(`(?<!\\\\)[${isDouble ? DOUBLE_QUOTES : SINGLE_QUOTES}](\\.? *$)?`, 'gm')),
  ];
  const closing = marks
    .map((mark, count) => ({ mark, count }))
    .filter(({ mark, count }) => count > 0 && endsLine(mark));
  // A quotation inside the value may end a line too, but leaves an odd number of marks.
  const { mark } = closing.find(({ count }) => !isDouble || count % 2 === 1) ?? closing[0] ?? {};
  if (!mark) return undefined;
  const value = text
    .slice(1, mark.index)
    .replace(new RegExp(`\\\\(${ANY_QUOTE})`, 'g'), '$1')
    .replace(/(?<!\n)\n(?!\n)/g, ' ');
  return { value: paragraphs([value]), length: mark.index + mark[0].length };
}

function endsLine({ 0: mark, index, input }: RegExpExecArray): boolean {
  return ['', '\n'].includes(input.charAt(index + mark.length));
}

export function beginsWithDoubleQuote(text: string): boolean {
  return text !== '' && DOUBLE_QUOTES.includes(text.charAt(0));
}

function promptsOf(questions: readonly Question[]): string {
  const names = questions.flatMap(({ prompts }) => prompts).sort((a, b) => b.length - a.length);
  return names.map(spaced).join('|');
}

/** A pattern for these words, wherever a line was broken between them and however their apostrophes were curled. */
function spaced(words: string): string {
  return words
    .trim()
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/['’]/g, "['’]")
    .replace(/\s+/g, '\\s{1,9}');
}
