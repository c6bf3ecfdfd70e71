import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeFile, decodeText } from '../../src/text/decode.js';

const saved = (text, encoding) => iconv.encode(`name\n${text}\n`, encoding);

test.each([
  'Müller, Größe',
  'Renée à Besançon, « déjà créée »',
  'José Muñoz, ¿qué?',
  'Conceição',
  'Søren Åberg',
  '“It’s €5 – or £4…” Acme™, 20°C',
])('Windows-1252 needs no flag for %s', (text) => {
  expect(decodeText(saved(text, 'windows-1252'), 'f')).toBe(`name\n${text}\n`);
});

test.each([
  ['shift_jis', '承認してください'],
  ['euc-jp', '承認'],
  ['gbk', '批准'],
  ['big5', '批准'],
  ['cp949', '승인'],
  ['windows-1251', 'Иван Ли'],
  ['windows-1253', 'Γιώργος'],
  ['windows-1250', 'Dvořák'],
  ['windows-1250', 'Wałęsa'],
  ['windows-1254', 'Yılmaz'],
  ['macintosh', 'Renée Müller'],
  ['cp850', 'Renée'],
])('%s is refused until it is named: %s', (encoding, text) => {
  expect(() => decodeText(saved(text, encoding), 'f')).toThrow(/^f is not valid UTF-8 at line 2\. .*--encoding/);
  expect(decodeText(saved(text, encoding), 'f', encoding)).toBe(`name\n${text}\n`);
});

test('a doubt is told only where Central Europe would read other letters', () => {
  expect(decodeFile(saved('Müller', 'windows-1252'), 'f').doubt).toBeUndefined();
  expect(decodeFile(saved('Ana Kovač', 'windows-1250'), 'f').doubt).toEqual({
    line: 2,
    message: expect.stringContaining('gives Kovaè here'),
  });
});

test('a byte-order mark wins over the flag', () => {
  expect(decodeText(Buffer.from('\uFEFFé'), 'f', 'WE8MSWIN1252')).toBe('é');
});

test.each([
  [
    'UTF-8 with a stray byte',
    Buffer.concat([Buffer.from('é\n\uFFFD\n'), Buffer.from('Renée', 'latin1')]),
    undefined,
    'UTF-8 at line 3',
  ],
  ['UTF-16 that is cut short', Buffer.from('\uFEFFa\nb', 'utf16le').subarray(0, -1), undefined, 'UTF-16LE at line 2'],
  ['the wrong encoding', Buffer.from([0x61, 0x0a, 0x81, 0x20]), 'shift_jis', 'SHIFT_JIS at line 2'],
  ['an unknown encoding', Buffer.from('a'), 'klingon', 'There is no encoding "klingon"'],
])('%s is refused', (_, bytes, encoding, words) => {
  expect(() => decodeText(bytes, 'f', encoding)).toThrow(words);
});
