import type { AttributeType } from '../../values/value.js';
import { ANSWER_PROMPT, ASK_WHOM_PROMPT, COMMENT_PROMPT, QUESTION_PROMPT } from '../reply-format.js';
import { type Choice, choiceNamed, mentionsChoice } from './choices.js';
import { asksForLines, readLines } from './direct.js';
import { type Layout, layOut } from './layout.js';
import { paragraphs, withoutOpening, withoutSignature } from './lines.js';
import { readNumber } from './numbers.js';
import { secondThought } from './second-thoughts.js';
import { withoutSignOff } from './sign-off.js';
import { beginsWithPrompt, type Question, readPrompts } from './template.js';
import { UnclearReply } from './unclear.js';

export interface Field extends Question {
  type: AttributeType;
  choices?: readonly Choice[];
}

export interface ReplyForm {
  subject: string;
  locale: string;
  fields: readonly Field[];
}

export type Reply =
  | { kind: 'response'; result?: string; attributes: Record<string, string>; comment?: string }
  | { kind: 'question'; role: string; question: string };

const RESULT = 'RESULT';
const COMMENT: Question = { name: ':comment', prompts: [COMMENT_PROMPT] };
const WHOM: Question = { name: ':whom', prompts: [ASK_WHOM_PROMPT] };
const QUESTION: Question = { name: ':question', prompts: [QUESTION_PROMPT] };
const HOLDS_COMMENT = /^(WF_)?(COMMENTS?|NOTES?|REMARKS?)$/;

/** What was typed: values by the name of their question, and the lines that are no value. */
interface Typed {
  values: Map<string, string>;
  remarks: string[];
}

/** What the reply to a request says. Throws UnclearReply rather than guess. `writer` is the names of its sender. */
export function readReply(text: string, form: ReplyForm, writer = ''): Reply {
  const layout = layOut(text, form.subject);
  const request = readRequestForInformation(layout);
  if (request) return request;

  const result = form.fields.find(({ name }) => name === RESULT);
  const { values, remarks } = readTyped(layout, form.fields, result?.choices ?? [], writer);
  const answer = result && chooseResult(result, values.get(RESULT), remarks);
  if (!result && !form.fields.some(({ name }) => values.has(name))) {
    throw new UnclearReply('Your reply fills in nothing. Please type between the quotation marks.', remarks[0]);
  }
  if (answer) {
    const lines = [...layout.own, ...layout.below];
    refuseSecondAnswer(answer.choice, lines, values, form.fields);
    refuseSecondThought(answer.choice, lines, values, form.fields);
  }

  const comment = paragraphs([
    values.get(COMMENT.name) ?? '',
    '',
    ...withoutSignOff(answer?.remarks ?? remarks, writer),
  ]);
  const attributes: Record<string, string> = {};
  for (const field of form.fields.filter((other) => other !== result)) {
    const isComment = field.type === 'text' && HOLDS_COMMENT.test(field.name);
    const typed = values.get(field.name) ?? (isComment ? comment : '');
    if (typed) attributes[field.name] = storedForm(typed, field, form.locale);
  }
  const noted = Object.entries(attributes).find(([name]) => HOLDS_COMMENT.test(name))?.[1];
  return { kind: 'response', result: answer?.choice.code, attributes, comment: comment || noted };
}

/** What the reply to a question says. */
export function readAnswer(text: string, subject: string): string {
  const { own, below, template = '' } = layOut(text, subject);
  const typed = readPrompts(template, [{ name: ANSWER_PROMPT, prompts: [ANSWER_PROMPT] }]).get(ANSWER_PROMPT) ?? '';
  const said = [own, below].map((lines) => withoutSignature(withoutOpening(lines))).find((lines) => lines.length > 0);
  const answer = paragraphs([typed, '', ...(said ?? [])]);
  if (answer) return answer;
  throw new UnclearReply('Your reply has no answer. Please write it above the quoted mail.');
}

function readRequestForInformation({ template = '' }: Layout): Reply | undefined {
  if (!template.replace(/\s+/g, ' ').includes(`${ASK_WHOM_PROMPT}:`)) return undefined;
  const values = readPrompts(template, [WHOM, QUESTION]);
  const [role, question] = [values.get(WHOM.name), values.get(QUESTION.name)];
  if (role && question) return { kind: 'question', role, question };
  throw new UnclearReply('To request information, please fill in both whom you ask and your question.');
}

function readTyped(
  { own, below, template, quoted }: Layout,
  fields: readonly Field[],
  choices: readonly Choice[],
  writer: string,
): Typed {
  const hasOwnComment = fields.some(({ prompts }) => prompts[0]?.toLowerCase() === COMMENT_PROMPT.toLowerCase());
  const questions = hasOwnComment ? fields : [...fields, COMMENT];
  const isAnswer = (line: string): boolean => choiceNamed(line, choices) !== undefined;
  const said = (lines: string[]): string[] => {
    const opened = withoutOpening(lines, isAnswer);
    return isAnswer(opened[0] ?? '')
      ? [...opened.slice(0, 1), ...withoutSignature(opened.slice(1))]
      : withoutSignature(opened);
  };
  const remarks = [own, below].map(said).find((lines) => lines.length > 0) ?? [];

  if (beginsWithPrompt(remarks[0] ?? '', questions)) return readRetyped(remarks, template ?? '', questions);
  if (template !== undefined || !asksForLines(quoted))
    return { values: readPrompts(template ?? '', questions), remarks };

  const place = fields.findIndex(({ name }) => name === RESULT);
  const { values, rest } = readLines(place === 0 ? remarks : withoutSignature(own), fields.length);
  if (place > 0 && !isAnswer(values[place] ?? '') && isAnswer(remarks[0] ?? '')) return { values: new Map(), remarks };
  const given = fields.flatMap(({ name }, line): [string, string][] => (values[line] ? [[name, values[line]]] : []));
  return { values: new Map([...given, [COMMENT.name, paragraphs(withoutSignOff(rest, writer))]]), remarks: [] };
}

/** For prompts that were copied, or typed again, above the quoted mail. */
function readRetyped(lines: string[], template: string, questions: readonly Question[]): Typed {
  const values = readPrompts(template, questions, readPrompts(lines.join('\n'), questions));
  const taken = [...values.values()].join('\n');
  const isTaken = (line: string): boolean => beginsWithPrompt(line, questions) || taken.includes(line.slice(0, -1));
  return { values, remarks: lines.filter((line) => line === '' || !isTaken(line)) };
}

/** A default is never taken for the result: an approval must be said. */
function chooseResult(
  field: Field,
  filledIn: string | undefined,
  remarks: string[],
): { choice: Choice; remarks: string[] } {
  const { choices = [] } = field;
  const [first = '', ...further] = remarks;
  const said = choiceNamed(first, choices);
  if (filledIn === undefined) {
    if (said) return { choice: said, remarks: further };
    const problem = first ? 'We could not be sure of your answer.' : 'Your reply has no answer.';
    throw new UnclearReply(`${problem} Please write just one of the answers on the first line.`, first, choices);
  }
  const choice = choose(filledIn, field);
  if (said === choice) return { choice, remarks: further };
  if (mentionsChoice(first, choices)) throw twoAnswers(first, filledIn, choices);
  return { choice, remarks };
}

function refuseSecondAnswer(given: Choice, lines: string[], values: Typed['values'], fields: readonly Field[]): void {
  const choices = fields.find(({ name }) => name === RESULT)?.choices ?? [];
  // Another list of choices may well have the same words, as it does with Yes and No.
  const chosenElsewhere = fields.filter((field) => field.choices).map(({ name }) => values.get(name));
  const comments = [...values].filter(([name]) => name === COMMENT.name || HOLDS_COMMENT.test(name));
  const second = [...lines, ...comments.map(([, text]) => text)].find(
    (line) => line && !chosenElsewhere.includes(line) && (choiceNamed(line, choices) ?? given) !== given,
  );
  if (second) throw twoAnswers(given.meaning, second, choices);
}

function refuseSecondThought(given: Choice, lines: string[], values: Typed['values'], fields: readonly Field[]): void {
  const choices = fields.find(({ name }) => name === RESULT)?.choices ?? [];
  const chosenElsewhere = fields
    .filter((field) => field.choices && field.name !== RESULT)
    .map(({ name }) => values.get(name));
  const doubt = secondThought(
    given,
    choices,
    lines.filter((line) => !chosenElsewhere.includes(line)),
  );
  if (!doubt) return;
  const problem = 'A further line seems to limit your answer, or to take it back.';
  throw new UnclearReply(`${problem} If your answer stands, please send it again without that line.`, doubt, choices);
}

function twoAnswers(first: string, second: string, choices: readonly Choice[]): UnclearReply {
  return new UnclearReply(
    'Your reply seems to give two answers. Please send just one.',
    `${first} / ${second}`,
    choices,
  );
}

function choose(typed: string, { prompts: [prompt], choices = [] }: Field): Choice {
  const choice = choiceNamed(typed, choices);
  if (choice) return choice;
  throw new UnclearReply(
    `We could not be sure of your "${prompt}". Please give just one of its answers.`,
    typed,
    choices,
  );
}

function storedForm(typed: string, field: Field, locale: string): string {
  if (field.choices) return choose(typed, field).code;
  return field.type === 'number' ? readNumber(typed, locale, field.prompts[0] ?? field.name) : typed;
}
