import { InvalidInputError } from '../errors.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/**
 * The text of a file saved as UTF-8 or UTF-16, without its byte-order mark. Anything else is refused, because a
 * guess at a code page would change people's names without telling them.
 */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw refusal(`${fileName} is in UTF-32. Save it as UTF-8.`);
  }
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) throw refusal(`${fileName} is not a text file. Save it as plain text, in UTF-8.`);
  if (text.includes('\uFFFD') && !isValid(bytes, encoding)) {
    const line = lineOfFirstFault(bytes, encoding);
    throw refusal(`${fileName} is not valid ${encoding.toUpperCase()} at line ${line}. Save it as UTF-8.`);
  }
  return withoutMarks(text);
}

/** Drops what editors put around a text: byte-order marks, which pile up on saving again, and DOS's end mark. */
export function withoutMarks(text: string): string {
  const unmarked = text.replace(/^\uFEFF+/, '');
  return unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
}

function encodingOf(bytes: Uint8Array): Encoding {
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  // With no mark, UTF-16 shows in the zero that accompanies each ASCII character.
  const [first, second, third, fourth] = bytes;
  if (first && second === 0 && third && fourth === 0) return 'utf-16le';
  if (first === 0 && second && third === 0 && fourth) return 'utf-16be';
  return 'utf-8';
}

function startsWith(bytes: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, index) => bytes[index] === byte);
}

function isValid(bytes: Uint8Array, encoding: Encoding, mayBeCut = false): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: mayBeCut });
    return true;
  } catch {
    return false;
  }
}

function lineOfFirstFault(bytes: Uint8Array, encoding: Encoding): number {
  let [valid, invalid] = [0, bytes.length];
  while (invalid - valid > 1) {
    const middle = Math.floor((valid + invalid) / 2);
    if (isValid(bytes.subarray(0, middle), encoding, true)) valid = middle;
    else invalid = middle;
  }
  return new TextDecoder(encoding).decode(bytes.subarray(0, valid)).split(/\r\n?|\n/).length;
}

function refusal(message: string): InvalidInputError {
  return new InvalidInputError('WF_FILE_ENCODING', message);
}
