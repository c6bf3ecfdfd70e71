export interface Mailbox {
  name: string;
  address: string;
}

const ADDRESS = /^[^\s\p{Cc}@<>()[\],;:"\\]+@[^\s\p{Cc}@<>()[\],;:"\\]+$/u;

export function isAddress(text: unknown): text is string {
  return typeof text === 'string' && text.length <= 320 && ADDRESS.test(text);
}

/** Reads `name@example.com` or `Some Name <name@example.com>`. Nothing, for any other text or for several addresses. */
export function readMailbox(text: unknown): Mailbox | undefined {
  if (typeof text !== 'string') return undefined;
  const [, name = '', address = text.trim()] = /^([^<>\p{Cc}]*)<([^<>]*)>$/u.exec(text.trim()) ?? [];
  return isAddress(address) ? { name: name.trim().replace(/^"(.*)"$/, '$1'), address } : undefined;
}
