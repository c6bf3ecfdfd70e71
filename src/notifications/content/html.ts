import type { Element, ElementContent } from 'hast';
import { escapeHtml } from '../../text/html.js';
import type { Marked, Piece } from './pieces.js';
import { parseHtml, safeHtml, TABLE_PARTS } from './sanitize.js';
import { isSafeUrl } from './values.js';

const SLOT = /\ufdd0(\d+)\ufdd1|<!--\ufdd2\d+-->/g;
const SLOT_MARKS = /[\ufdd0-\ufdd2]/g;

/** Some mail programs honour only <br>, but a long text must not cost an element for each of its lines. */
const MOST_BREAKS = 2000;

export function toHtml(source: Marked): string {
  return safeHtml(treeOf(source, []));
}

/**
 * Values never meet the parser. Each leaves a numbered slot in the source, and is put into the tree afterwards, as a
 * text node or as part of a tag attribute's value, wherever its slot has landed. A document is parsed by itself, so
 * that what it leaves open cannot swallow the rest. Its slot is a comment, which may stand between a table's rows.
 */
function treeOf(source: Marked, within: readonly string[]): ElementContent[] {
  const slotted = source.map((part, index) => {
    if (typeof part === 'string') return part.replace(SLOT_MARKS, '');
    return part.kind === 'text' || part.kind === 'link' ? `\ufdd0${index}\ufdd1` : `<!--\ufdd2${index}-->`;
  });
  const nodes = filled(parseHtml(slotted.join('')), source, within);
  const isRows = nodes.some((node) => node.type === 'element' && TABLE_PARTS.includes(node.tagName));
  return isRows && !TABLE_PARTS.concat('table').includes(within.at(-1) ?? '') ? [element('table', {}, nodes)] : nodes;
}

/** A plain-text template as HTML. Blank lines part its paragraphs. */
export function paragraphs(source: Marked): Marked {
  const last = source.length - 1;
  const escaped = source.map((part, index) => {
    if (typeof part !== 'string') return part;
    const started = index === 0 ? part.trimStart() : part;
    return escapeHtml(index === last ? started.trimEnd() : started)
      .replace(/\r\n?/g, '\n')
      .replace(/\n\s*\n|\n/g, (breaks) => (breaks === '\n' ? '<br>\n' : '</p>\n<p>'))
      .replace(/ (?= )/g, '&nbsp;');
  });
  return ['<p>', ...escaped, '</p>'];
}

/** Of a whole page, only what is in its body. */
export function bodyOf(html: string): string {
  const opening = /<body(?:\s[^<>]*)?>/i.exec(html);
  if (!opening) return html;
  const rest = html.slice(opening.index + opening[0].length);
  const end = rest.search(/<\/body\s*>/i);
  return end < 0 ? rest : rest.slice(0, end);
}

const CELL = 'padding:6px 12px 6px 0;border-bottom:1px solid #d8dde3;text-align:start;vertical-align:top';

/** The first cell of a row is its heading. */
function tableSource(rows: Piece[][]): Marked {
  if (rows.length === 0) return [];
  const cell = (piece: Piece, column: number): Marked =>
    column === 0
      ? [`<th scope="row" style="${CELL};overflow-wrap:normal">`, piece, '</th>']
      : [`<td style="${CELL};overflow-wrap:anywhere">`, piece, '</td>'];
  const body = rows.flatMap((cells) => ['<tr>', ...cells.flatMap(cell), '</tr>']);
  return ['<table style="border-collapse:collapse;margin:12px 0">', ...body, '</table>'];
}

function filled(nodes: ElementContent[], source: Marked, within: readonly string[]): ElementContent[] {
  return nodes.flatMap((node) => {
    if (node.type === 'text') return filledText(node.value, source, within);
    if (node.type === 'element') {
      fillProperties(node, source);
      node.children = filled(node.children, source, [...within, node.tagName]);
      return node;
    }
    const piece = pieceAt(source, /^\ufdd2(\d+)$/.exec(node.value)?.[1]);
    if (piece?.kind === 'markup') return treeOf(piece.source, within);
    return piece?.kind === 'table' ? treeOf(tableSource(piece.rows), within) : [];
  });
}

function pieceAt(source: Marked, slot: string | undefined): Piece | undefined {
  const part = source[Number(slot)];
  return typeof part === 'string' ? undefined : part;
}

function fillProperties({ properties }: Element, source: Marked): void {
  for (const [name, written] of Object.entries(properties)) {
    if (typeof written !== 'string') continue;
    properties[name] = written.trim().replace(SLOT, (_whole, slot: string | undefined, offset: number) => {
      const piece = pieceAt(source, slot);
      const text = (piece?.kind === 'link' && piece.url) || (piece?.kind === 'text' && piece.text) || '';
      if (name === 'style') return text.replace(/[;:]/g, '');
      return (name === 'href' || name === 'src') && offset > 0 ? encodeURIComponent(text) : text;
    });
  }
}

function filledText(text: string, source: Marked, within: readonly string[]): ElementContent[] {
  return text.split(SLOT).flatMap((part, index) => {
    if (index % 2 === 0) return part === '' ? [] : [textNode(part)];
    const piece = pieceAt(source, part);
    if (piece?.kind === 'link') return [linkNode(piece, within.includes('a'))];
    if (piece?.kind !== 'text' || piece.text === '') return [];
    if (within.includes('pre')) return [textNode(piece.text)];
    const lines = piece.text.split(/\r\n?|\n/, MOST_BREAKS);
    if (lines.length === MOST_BREAKS)
      return [element('span', { style: 'white-space:pre-wrap' }, [textNode(piece.text)])];
    return lines.flatMap((line, number) => (number === 0 ? [textNode(line)] : [element('br'), textNode(`\n${line}`)]));
  });
}

function linkNode({ label, url, frame }: Extract<Piece, { kind: 'link' }>, isInLink: boolean): ElementContent {
  if (/^https?:\/\/[^/?#]+\/[^?#]*\.(png|jpe?g|gif|webp)([?#]|$)/i.test(url) && isSafeUrl(url))
    return element('img', { src: url, alt: label, style: 'max-width:100%' });
  if (isInLink || !isSafeUrl(url)) return textNode(url);
  return element('a', { href: url, target: frame === '_blank' ? frame : undefined }, [textNode(label)]);
}

function textNode(value: string): ElementContent {
  return { type: 'text', value };
}

function element(tagName: string, properties: Element['properties'] = {}, children: ElementContent[] = []): Element {
  return { type: 'element', tagName, properties, children };
}
