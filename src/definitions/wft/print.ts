import { type Block, DEFINE } from './block.js';
import type { Parsed } from './parse.js';

const LAST_COLUMN = 78;
const NEEDS_CARE = /[^ -~]|["\\]/;
const WIDE = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\u3000\uff01-\uff60]/u;
const NARROW = /[\0-\u1000\uff61-\uff9f]/;

const ESCAPES = new Map([
  ['\n', '\\n'],
  ['"', '\\"'],
  ['\\', '\\\\'],
]);

/** The text of a `.wft`, laid out as Oracle's own tools do. */
export function printWft({ file, comments }: Parsed): string {
  const lines = comments === '' ? [] : [...comments.split(/\r*\n/).map(asComment), '', ''];
  let previous: string | Block | undefined;
  for (const [name, member] of file.members) {
    if (previous !== undefined && (typeof member !== 'string' || name === 'ACCESS_LEVEL')) lines.push('');
    if (typeof member === 'string') lines.push(withString(`${name} = `, member));
    else printBlock(member, '', lines);
    previous = member;
  }
  return `${lines.join('\n')}\n\n`;
}

function asComment(line: string): string {
  return line.startsWith('#') ? line : `# ${line}`.trim();
}

function printBlock({ entity, keys, members }: Block, indent: string, lines: string[]): void {
  const isSchema = entity === DEFINE;
  const begin = (): string => keys.reduce((line, key) => withString(`${line} `, key), `${indent}BEGIN ${entity}`);
  lines.push(isSchema ? `${indent}DEFINE ${keys[0]}` : begin());
  for (const [name, member] of members) {
    if (typeof member !== 'string') {
      lines.push('');
      printBlock(member, `${indent}  `, lines);
    } else if (isSchema) {
      lines.push(`${indent}  ${member.replace(/\s+/g, ' ').replace(/^\S*/, `$& ${name}`)}`);
    } else {
      const isOutdented = entity === 'ITEM_ATTRIBUTE' && (name === 'PROTECT_LEVEL' || name === 'CUSTOM_LEVEL');
      lines.push(withString(`${indent}${isOutdented ? '' : '  '}${name} = `, member));
    }
  }
  lines.push(`${indent}END ${isSchema ? keys[0] : entity}`);
}

/** Breaks the line before whatever would pass the last column, and after each newline but a final one. */
function withString(before: string, value: string): string {
  let column = before.length - before.lastIndexOf('\n');
  if (column + value.length <= LAST_COLUMN && !NEEDS_CARE.test(value)) return `${before}"${value}"`;
  let text = `${before}"`;
  let followsNewline = false;
  for (const character of value) {
    const escaped = ESCAPES.get(character);
    const width = escaped || (!NARROW.test(character) && WIDE.test(character)) ? 2 : 1;
    if (followsNewline || column + width > LAST_COLUMN) {
      text += '\\\n';
      column = 0;
    }
    text += escaped ?? character;
    column += width;
    followsNewline = character === '\n';
  }
  return `${text}"`;
}
