import { Fault } from './block.js';

const BLANKS = /[ \t\r\f\u00a0\u3000]*/y;
const WORD = /[A-Za-z][A-Za-z0-9_]*/y;
const REST_OF_LINE = /[^\n]*/y;
const PLAIN_TEXT = /[^"\\\n]*/y;
const CONTINUATION = /[ \t\r]*\n/y;

const ESCAPES = new Map([
  ['n', '\n'],
  ['"', '"'],
  ['\\', '\\'],
]);

/** Reads characters and not lines, because a string may be broken anywhere, even inside a key. */
export class Scanner {
  line = 1;
  #at = 0;

  constructor(readonly text: string) {}

  /** The next character that is no blank, without taking it. Nothing at the end of the text. */
  peek(): string | undefined {
    this.#take(BLANKS);
    return this.text[this.#at];
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.#at += 1;
    if (character === '\n') this.line += 1;
    return true;
  }

  /** In upper case. */
  word(): string | undefined {
    this.peek();
    return this.#take(WORD)?.toUpperCase();
  }

  restOfLine(): string {
    return this.#take(REST_OF_LINE)?.trim() ?? '';
  }

  string(): string | undefined {
    if (!this.accept('"')) return undefined;
    const firstLine = this.line;
    let value = '';
    for (;;) {
      value += this.#take(PLAIN_TEXT);
      const character = this.text[this.#at++];
      if (character === '"') return value;
      if (character !== '\\') throw this.#unclosed(firstLine, character === undefined);
      value += this.#escape();
    }
  }

  #escape(): string {
    const meant = ESCAPES.get(this.text[this.#at] ?? '');
    if (meant !== undefined) {
      this.#at += 1;
      return meant;
    }
    if (this.#take(CONTINUATION) === undefined) return '\\';
    this.line += 1;
    return '';
  }

  #unclosed(firstLine: number, isAtEnd: boolean): Fault {
    const which = firstLine === this.line ? 'a string' : `the string that began at line ${firstLine}`;
    if (isAtEnd)
      return new Fault(this.line, `The file ends inside ${which}.`, 'It seems to be cut short. Copy it again.');
    const fix = 'Close it with a quote, or end the line with a backslash if it goes on.';
    return new Fault(this.line, `This line ends inside ${which}.`, fix);
  }

  #take(pattern: RegExp): string | undefined {
    const from = this.#at;
    pattern.lastIndex = from;
    if (!pattern.test(this.text)) return undefined;
    this.#at = pattern.lastIndex;
    return this.text.slice(from, this.#at);
  }
}
