import { type Choice, choiceNamed, mentionsChoice } from './choices.js';
import { withoutOpening } from './lines.js';
import { fold } from './phrases.js';

const CONDITION =
  /^\(?(but,? )?(only )?(if|unless|provided|providing|subject to|pending|on condition|as long as|assuming|or)\b/;
/** These begin as a condition does, and are only a courtesy or a footer. */
const NO_CONDITION = /^if you (are not the|(have )?received?|have (any |further )*questions|need any)/;
const HESITATION = /^((p\.?s|actually|sorry|oops|no|but|wait|hold on|correction|edit)\b[\s\p{P}]*)+/u;
const STOP = /\b(no|wait|hold on)\b/;
const RETRACTION =
  /^(please )?(not( yet| really)?|hold off|don't|do not|(ignore|disregard|cancel) (that|this|the above))\p{P}*$|^(scratch that|just kidding|on second thought|i take (that|it) back|i('ve| have)? changed my mind)/u;
const NEGATION = /^(i |this is |it is |it's )?(not( yet)?|do not|don't|cannot|can't) (\p{L}+)/u;
const CORRECTION = /^(i meant?|make that|should be)\b/;

/** The line that limits an answer or takes it back, among those that were typed round it. */
export function secondThought(given: Choice, choices: readonly Choice[], typed: string[]): string | undefined {
  const isGiven = (line: string): boolean => choiceNamed(line, choices) === given;
  const lines = withoutOpening(typed, isGiven).filter((line) => line !== '');
  const next = lines[lines.findIndex(isGiven) + 1] ?? '';
  if (!isGiven(next) && CONDITION.test(fold(next)) && !NO_CONDITION.test(fold(next))) return next;
  return lines.find((line) => !choiceNamed(line, choices) && takesBack(fold(line), given, choices));
}

function takesBack(line: string, given: Choice, choices: readonly Choice[]): boolean {
  const rest = line.replace(HESITATION, '');
  if (rest === '') return STOP.test(line);
  if (RETRACTION.test(rest) || choiceNamed(NEGATION.exec(rest)?.at(-1) ?? '', choices) === given) return true;
  const others = choices.filter((choice) => choice !== given);
  return CORRECTION.test(rest) ? mentionsChoice(rest, others) : choiceNamed(rest, others) !== undefined;
}
