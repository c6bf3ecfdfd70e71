import { fold, THANKS } from './phrases.js';

const ONLY_THANKS = new RegExp(`^${THANKS}[.!]*$`, 'u');
const FOOTER =
  /^(disclaimer|confidentiality notice)\b|^this (e-?mail|message)\b.{0,80}\b(confidential|privileged|intended (only|solely))/;

/** A comment up to its writer's name or a legal footer. Neither, nor thanks alone, may pass for a reason. */
export function withoutSignOff(lines: string[], writer: string): string[] {
  const names = wordsOf(fold(writer));
  const start = lines.map(fold).findIndex((line) => FOOTER.test(line) || isName(line, names));
  const kept = start < 0 ? lines : lines.slice(0, start);
  return kept.every((line) => line === '' || ONLY_THANKS.test(fold(line))) ? [] : kept;
}

/** "Bob", "- B. Boss", "Thanks, Bob" or "Bob Boss, Purchasing", but not "Bob, send the quote". */
function isName(line: string, names: string[]): boolean {
  const areNames = (words: string[]): boolean =>
    words.some((word) => names.includes(word)) && words.every((word) => word.length === 1 || names.includes(word));
  const signed = line.replace(new RegExp(`^${THANKS}\\b`, 'u'), '');
  const beforeTitle = wordsOf(signed.split(/[,|]| [-–—] /)[0] ?? '');
  return areNames(wordsOf(signed)) || (beforeTitle.length > 1 && areNames(beforeTitle));
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{N}]+/gu) ?? [];
}
