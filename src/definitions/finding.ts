import { likelyMeant } from '../errors.js';

/** Keys and indexes, from the top of an item type or a file down to one value. */
export type Path = readonly (string | number)[];

/** A problem that knows its path, and not yet its line. */
export interface Finding {
  severity: 'error' | 'warning';
  path: Path;
  message: string;
  fix: string;
  /** Oracle allows it, so it is only a warning in an item type that was imported. */
  isOddity?: true;
}

export function error(path: Path, message: string, fix: string): Finding {
  return { severity: 'error', path, message, fix };
}

export function warning(path: Path, message: string, fix: string): Finding {
  return { severity: 'warning', path, message, fix };
}

export function oddity(path: Path, message: string, fix: string): Finding {
  return { ...error(path, message, fix), isOddity: true };
}

export function* asOddities(findings: Iterable<Finding>): Generator<Finding> {
  for (const finding of findings) yield { ...finding, isOddity: true };
}

const MOST_LISTED = 12;

/** The fix for a name that is not among `choices`: the one that was likely meant, or else `advice` and the choices. */
export function suggest(typed: string, choices: readonly string[], advice = ''): string {
  const meant = likelyMeant(typed, choices) ?? choices.find((choice) => isJumbled(typed, choice));
  if (meant !== undefined) return `Did you mean ${meant}?`;
  if (choices.length === 0) return advice || 'Remove it.';
  return `${advice} ${advice ? 'Or choose' : 'Choose'} from: ${listed(choices)}.`.trim();
}

/** Two swapped letters are two edits, which is too far for a name as short as AND. */
function isJumbled(typed: string, choice: string): boolean {
  return typed.length === choice.length && [...typed].sort().join('') === [...choice].sort().join('');
}

export function listed(names: readonly string[]): string {
  const hidden = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (hidden > 0 ? ` and ${hidden} more` : '');
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
