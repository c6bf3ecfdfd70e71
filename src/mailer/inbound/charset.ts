import iconv from 'iconv-lite';

/** Programs give these names to any text at all. */
const SAYS_NOTHING = /^(|us-?ascii|ascii|utf-?8|unknown-8bit|x-unknown|default|iso-?8859-1|latin-?1|windows-1252)$/;

/** Never fails: a name that nobody knows is read as if there were none. */
export function decodeCharset(bytes: Buffer, declared: string): string {
  const charset = declared.trim().toLowerCase();
  const text = SAYS_NOTHING.test(charset) ? undefined : decodeAs(bytes, charset);
  return (text ?? decodeUnnamed(bytes, charset)).replace(/^\ufeff/, '');
}

/** iconv-lite lacks the ISO-2022 encodings, and Node lacks UTF-7. */
function decodeAs(bytes: Buffer, charset: string): string | undefined {
  if (iconv.encodingExists(charset)) return iconv.decode(bytes, charset);
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeUnnamed(bytes: Buffer, charset: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const damaged = bytes.toString('utf8');
    const isUtf8 = charset.startsWith('utf') && /[^\0-\x7f\ufffd]/.test(damaged);
    return isUtf8 ? damaged : iconv.decode(bytes, 'windows-1252');
  }
}
