import { compile } from 'html-to-text';
import { toHtml } from './html.js';
import type { Marked, Piece } from './pieces.js';

export function toText(source: Marked): string {
  return source.map((part) => (typeof part === 'string' ? part : pieceAsText(part))).join('');
}

function pieceAsText(piece: Piece): string {
  switch (piece.kind) {
    case 'text':
      return piece.text;
    case 'link':
      return `${piece.label}:${piece.url}`;
    case 'markup':
      return htmlToText(toHtml(piece.source));
    case 'table':
      return piece.text ?? piece.rows.map(rowAsText).join('\n');
  }
}

/** A value's further lines are indented. */
function rowAsText(cells: Piece[]): string {
  const texts = cells.map((cell) => (cell.kind === 'link' ? cell.url : pieceAsText(cell)));
  return texts
    .join(': ')
    .trimEnd()
    .replace(/\r\n?|\n/g, '\n  ');
}

const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];

export const htmlToText: (html: string) => string = compile({
  wordwrap: false,
  limits: { maxInputLength: undefined },
  formatters: {
    cells(row, walk, builder) {
      builder.openBlock({ leadingLineBreaks: 1 });
      for (const [index, cell] of row.children.filter(({ type }) => type === 'tag').entries()) {
        if (index > 0) builder.addInline(' | ');
        walk(cell.children, builder);
      }
      builder.closeBlock({ trailingLineBreaks: 1 });
    },
    altText: (image, _walk, builder) => builder.addInline(image.attribs?.alt ?? ''),
  },
  selectors: [
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true, linkBrackets: ['(', ')'] } },
    { selector: 'img', format: 'altText' },
    { selector: 'tr', format: 'cells' },
  ],
});
