/** What the server said of one entry. Attributes go by their names in lower case. */
export interface Entry {
  dn: string;
  /** The value of the id attribute: itself if it is plain text, and otherwise `#` and its bytes in hexadecimal. */
  id: string;
  values: Map<string, string[]>;
}

export function idOf(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  return /^(?!#)[ -~]+$/.test(text) ? text : `#${bytes.toString('hex')}`;
}

export function bytesOf(id: string): Buffer {
  return id.startsWith('#') ? Buffer.from(id.slice(1), 'hex') : Buffer.from(id);
}

/** The attributes that fields of the attribute map name. */
export function attributesIn(...mapped: string[]): string[] {
  return [...new Set(mapped.flatMap((attributes) => attributes.split('|')).filter(Boolean))];
}

export function valuesOf(entry: Entry, mapped: string): string[] {
  return attributesIn(mapped).flatMap((attribute) => entry.values.get(attribute.toLowerCase()) ?? []);
}

/** What two spellings of one distinguished name have in common: they may differ in case, spaces and escapes. */
export function dnKey(dn: string): string {
  return dn
    .replace(/#'[01]*'B$/, '')
    .replace(/(?:\\[0-9a-f]{2})+|\\(.)/gi, (escaped, character?: string) => {
      const text = character ?? Buffer.from(escaped.replaceAll('\\', ''), 'hex').toString();
      return text.replace(/[,+]/g, (separator) => `\\${separator.charCodeAt(0)}`);
    })
    .split(/([,+=])/)
    .map((part) => part.trim().replace(/ +/g, ' '))
    .join('')
    .normalize()
    .toLowerCase();
}
