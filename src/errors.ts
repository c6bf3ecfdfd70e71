import { closest, distance } from 'fastest-levenshtein';

export interface ErrorDetails {
  /** The values that would have been accepted, where there is such a list. */
  choices?: readonly string[];
  cause?: unknown;
}

/** Every error that Routeslip raises on purpose. `code` is stable, and is Oracle's name where Oracle has one. */
export class RouteslipError extends Error {
  readonly code: string;
  readonly choices?: readonly string[];

  constructor(code: string, message: string, { choices, cause }: ErrorDetails = {}) {
    super(choices ? `${message} ${describeChoices(choices)}` : message, cause === undefined ? {} : { cause });
    this.name = new.target.name;
    this.code = code;
    if (choices) this.choices = choices;
  }
}

/** The call names something that does not exist: an item, an attribute, a role. */
export class NotFoundError extends RouteslipError {}

/** A value, an argument or a file is wrong, whatever state the item is in. */
export class InvalidInputError extends RouteslipError {}

/** The call is well formed, but the present state does not allow it: a used key, a second response. */
export class RefusedError extends RouteslipError {}

/** A server or a function cannot be reached, or is not set up. The message says how to mend it. */
export class SetupError extends RouteslipError {}

const MOST_CHOICES_SHOWN = 30;

function describeChoices(choices: readonly string[]): string {
  if (choices.length === 0) return 'There are none to choose from.';
  const hidden = choices.length - MOST_CHOICES_SHOWN;
  return `Choose from: ${choices.slice(0, MOST_CHOICES_SHOWN).join(', ')}${hidden > 0 ? ` and ${hidden} more` : ''}.`;
}

/** The choice that `typed` is most likely a misspelling of. */
export function likelyMeant(typed: string, choices: readonly string[]): string | undefined {
  if (choices.length === 0) return undefined;
  const folded = choices.map((choice) => choice.toUpperCase());
  const nearest = closest(typed.toUpperCase(), folded);
  const isNear = distance(typed.toUpperCase(), nearest) <= Math.max(1, Math.floor(typed.length / 3));
  return isNear ? choices[folded.indexOf(nearest)] : undefined;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  if (error instanceof Error) return error.message;
  return typeof error === 'object' && error !== null ? Object.prototype.toString.call(error) : String(error);
}
