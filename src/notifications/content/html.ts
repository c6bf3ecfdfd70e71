import type { Element, ElementContent, Nodes } from 'hast';
import { escapeHtml } from '../../text/html.js';
import type { Marked, Piece } from './pieces.js';
import { parseHtml, safeHtml } from './sanitize.js';
import { isSafeUrl } from './values.js';

type Value = Extract<Piece, { kind: 'text' | 'link' }>;

const SLOT = /\ufdd0(\d+)\ufdd1/g;
const SLOT_MARKS = /[\ufdd0\ufdd1]/g;

/**
 * Values never meet the parser. Each leaves a numbered slot in the source, and is put into the tree afterwards, as a
 * text node or as part of a tag attribute's value, wherever its slot has landed.
 */
export function toHtml(source: Marked): string {
  const values: Value[] = [];
  const tree = parseHtml(withSlots(source, values));
  fillSlots(tree, values, []);
  return safeHtml(tree);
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

function withSlots(source: Marked, values: Value[]): string {
  const parts = source.map((part) => {
    if (typeof part === 'string') return part.replace(SLOT_MARKS, '');
    if (part.kind === 'markup') return withSlots(part.source, values);
    if (part.kind === 'table') return withSlots(tableSource(part), values);
    // Even an empty value holds its place, or `<td title=&NOTE width=5>` would take the width for its title.
    return `\ufdd0${values.push(part) - 1}\ufdd1`;
  });
  return parts.join('');
}

const CELL = 'padding:6px 12px 6px 0;border-bottom:1px solid #d8dde3;text-align:start;vertical-align:top';

function tableSource({ heading, rows }: Extract<Piece, { kind: 'table' }>): Marked {
  if (rows.length === 0) return [];
  const header = (piece: Piece, scope: string): Marked => [`<th scope="${scope}" style="${CELL}">`, piece, '</th>'];
  const row = (cells: Piece[]): Marked =>
    cells.flatMap((cell, index) =>
      !heading && index === 0 ? header(cell, 'row') : [`<td style="${CELL}">`, cell, '</td>'],
    );
  return [
    '<table style="border-collapse:collapse;margin:12px 0;overflow-wrap:break-word">',
    ...(heading ? ['<tr>', ...heading.flatMap((text) => header({ kind: 'text', text }, 'col')), '</tr>'] : []),
    ...rows.flatMap((cells) => ['<tr>', ...row(cells), '</tr>']),
    '</table>',
  ];
}

function fillSlots(node: Nodes, values: Value[], within: string[]): void {
  if (node.type === 'element') fillProperties(node, values);
  if (!('children' in node)) return;
  within.push(node.type === 'element' ? node.tagName : '');
  const children: ElementContent[] = [];
  for (const child of node.children) {
    if (child.type === 'text') for (const filled of fillText(child.value, values, within)) children.push(filled);
    else if (child.type === 'element') {
      fillSlots(child, values, within);
      children.push(child);
    }
  }
  node.children = children;
  within.pop();
}

function fillProperties({ properties }: Element, values: Value[]): void {
  for (const [name, written] of Object.entries(properties)) {
    if (Array.isArray(written)) delete properties[name];
    if (typeof written !== 'string') continue;
    properties[name] = written.trim().replace(SLOT, (_slot, index: string, offset: number) => {
      const value = values[Number(index)];
      const text = value?.kind === 'link' ? value.url : (value?.text ?? '');
      if (name === 'style') return text.replace(/[;:]/g, '');
      return (name === 'href' || name === 'src') && offset > 0 ? encodeURIComponent(text) : text;
    });
  }
}

function fillText(text: string, values: Value[], within: string[]): ElementContent[] {
  return text.split(SLOT).flatMap((part, index) => {
    if (index % 2 === 0) return part === '' ? [] : [textNode(part)];
    const value = values[Number(part)];
    if (value?.kind === 'link') return [linkNode(value, within.includes('a'))];
    if (!value?.text) return [];
    if (within.includes('pre')) return [textNode(value.text)];
    const lines = value.text.split(/\r\n?|\n/);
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
