import { fold, THANKS } from './phrases.js';

export interface Choice {
  code: string;
  /** In the reader's language. */
  meaning: string;
  /** Its meanings in the other languages in which the mail may have been read. */
  otherMeanings?: readonly string[];
}

/** No answer is longer, and the patterns stay cheap. */
const LONGEST_ANSWER = 500;
const DECORATION = /^["'* ]+|["'* ]+$/g;
const FULL_STOP = /(?<![.?]) ?(\.|!+|。)$/;
const COURTESY = new RegExp(`^${THANKS}[,.!]? |[,.!]? (- )?${THANKS}$`, 'gu');
const FRIENDLY_SIGN = /( ?(👍\p{Emoji_Modifier}?|✅|✔|🙂|😊|\ufe0f|:-?\)))+$/u;

/** The choice that a text names, if it says nothing else. */
export function choiceNamed(text: string, choices: readonly Choice[]): Choice | undefined {
  if (text.length > LONGEST_ANSWER) return undefined;
  const whole = fold(text);
  const bare = undecorated(whole.replace(FRIENDLY_SIGN, ''));
  const plain = undecorated(bare.replace(COURTESY, '')).replace(/^i /, '');
  // The closest reading wins, so that one choice's code never hides what another is shown as.
  const readings: ((choice: Choice) => boolean)[] = [
    ({ meaning }) => meaning === text.trim(),
    ...[whole, bare, plain].flatMap((typed) => [
      ({ meaning }: Choice) => fold(meaning) === typed,
      (choice: Choice) => namesOf(choice).includes(typed),
    ]),
    (choice) => namesOf(choice).some((name) => pastOf(name) === plain || name === pastOf(plain)),
  ];
  const named = readings.map((fits) => choices.filter(fits)).find((found) => found.length > 0);
  return named?.length === 1 ? named[0] : undefined;
}

/** Whether a text has any of the choices among its words. */
export function mentionsChoice(text: string, choices: readonly Choice[]): boolean {
  const words = (said: string): string => ` ${said.replace(/[^\p{L}\p{N}]+/gu, ' ').trim()} `;
  const typed = words(fold(text));
  return choices.flatMap(namesOf).some((name) => typed.includes(words(name)) || typed.includes(words(pastOf(name))));
}

function namesOf({ code, meaning, otherMeanings = [] }: Choice): string[] {
  return [meaning, code, ...otherMeanings].map(fold);
}

function undecorated(text: string): string {
  return text.replace(DECORATION, '').replace(FULL_STOP, '').replace(DECORATION, '');
}

/** "Approved" for "approve". A short word is left alone, since "need" is no form of "nee". */
function pastOf(word: string): string {
  return /^[a-z]{5,}$/.test(word) ? word.replace(/e?$/, 'ed') : word;
}
