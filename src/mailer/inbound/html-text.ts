import { Parser } from 'htmlparser2';
import { MOST_HTML_DEPTH } from './limits.js';

type Attributes = Record<string, string>;

const BLOCK = /^(p|div|blockquote|pre|h[1-6]|table|tr|ul|ol|li|dl|dt|dd|hr|section|article|header|footer|center)$/;
const UNSEEN = /^(style|script|title|xml)$/;
/** Words that were struck out are no part of what their writer says. */
const STRUCK_OUT = /^(s|strike|del)$/;
const HIDING_STYLE = /display\s*:\s*none|line-through/i;
const QUOTE_CLASS = /\b(gmail_quote|yahoo_quoted|protonmail_quote|moz-cite-prefix|moz-forward-container)/;
const SIGNATURE = /\b(gmail_signature|moz-signature|(x_)?Signature|ms-outlook-mobile-signature)\b/;
/** Outlook does not wrap the original. It is all that follows one of these. */
const START_OF_ORIGINAL = /^(x_)?(divRplyFwdMsg|OLK_SRC_BODY_SECTION|mail-editor-reference-message-container)$/;

interface Element {
  quoted: boolean;
  unseen: boolean;
  keepsLines: boolean;
}

const BODY: Element = { quoted: false, unseen: false, keepsLines: false };

/** The text that a reader sees, with `>` before each quoted line. A link is its text alone. */
export function htmlToText(html: string): string {
  const lines: string[] = [];
  const open: Element[] = [];
  let line = '';
  let afterSpace = true;
  let inOriginal = false;
  const current = (): Element => open.at(-1) ?? BODY;

  function endLine(evenIfEmpty = false): void {
    if (line !== '' || evenIfEmpty) lines.push(`${inOriginal || current().quoted ? '> ' : ''}${line.trim()}`);
    line = '';
    afterSpace = true;
  }

  function write(text: string): void {
    const spaced = text.replace(/[ \t\r\n]+/g, ' ');
    line += afterSpace ? spaced.replace(/^ /, '') : spaced;
    if (spaced !== '') afterSpace = spaced.endsWith(' ');
  }

  const parser = new Parser({
    onopentag(name, attributes) {
      if (open.length >= MOST_HTML_DEPTH) throw new Error(`its HTML is nested more than ${MOST_HTML_DEPTH} deep`);
      if (name === 'br' || BLOCK.test(name)) endLine(name === 'br');
      if (name === 'td') write(' ');
      if (BLOCK.test(name) && isSignature(attributes) && !current().quoted && !inOriginal) lines.push('-- ');
      inOriginal ||= START_OF_ORIGINAL.test(attributes.id ?? '');
      open.push(within(current(), name, attributes));
    },
    onclosetag(name) {
      if (BLOCK.test(name)) endLine();
      open.pop();
    },
    ontext(text) {
      if (current().unseen) return;
      for (const [index, piece] of (current().keepsLines ? text.split('\n') : [text]).entries()) {
        if (index > 0) endLine(true);
        write(piece);
      }
    },
  });
  parser.end(html);
  endLine();
  return lines.join('\n');
}

function within(parent: Element, name: string, { class: classes = '', style = '' }: Attributes): Element {
  return {
    quoted: parent.quoted || name === 'blockquote' || QUOTE_CLASS.test(classes),
    unseen: parent.unseen || UNSEEN.test(name) || STRUCK_OUT.test(name) || HIDING_STYLE.test(style),
    keepsLines: parent.keepsLines || name === 'pre' || /white-space\s*:\s*pre/i.test(style),
  };
}

function isSignature({ id = '', class: classes = '' }: Attributes): boolean {
  return SIGNATURE.test(`${id} ${classes}`);
}
