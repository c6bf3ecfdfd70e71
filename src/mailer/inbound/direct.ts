import { beginsWithDoubleQuote, readQuoted } from './template.js';

export function asksForLines(quotedMail: string): boolean {
  return /^Enter the\s[\s\S]{1,300}?\son\s+line\s+1\./m.test(quotedMail);
}

/** One value a line, or a text in double quotes over several. A blank line gives an empty value. */
export function readLines(texts: readonly string[], count: number): { values: string[]; rest: string[] } {
  const values: string[] = [];
  let rest = texts.join('\n');
  while (values.length < count) {
    const quoted = beginsWithDoubleQuote(rest) ? readQuoted(rest) : undefined;
    const [line = ''] = rest.split('\n', 1);
    values.push(quoted?.value ?? line);
    rest = rest.slice((quoted?.length ?? line.length) + 1);
  }
  return { values, rest: rest.split('\n') };
}
