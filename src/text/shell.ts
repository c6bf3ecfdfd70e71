/** A `routeslip` command that can be pasted into a POSIX shell, whatever its arguments hold. */
export function commandLine(verb: string, args: (string | number)[], options: string[] = []): string {
  const words = args.map(String);
  const ordered = words.some((word) => word.startsWith('-')) ? [...options, '--', ...words] : [...words, ...options];
  return ['routeslip', verb, ...ordered.map(shellWord)].join(' ');
}

export function shellWord(text: string): string {
  if (/^[\p{L}\p{M}\p{N}_@%+=:,./-]+$/u.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const asBytes = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  return `$'${text.replace(/[\p{Cc}'\\]/gu, asBytes)}'`;
}
