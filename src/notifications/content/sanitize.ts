import type { Nodes, Root } from 'hast';
import { fromParse5 } from 'hast-util-from-parse5';
import { type Schema, sanitize } from 'hast-util-sanitize';
import { toHtml } from 'hast-util-to-html';
import { parse } from 'parse5';

const CELL = ['colSpan', 'rowSpan', 'noWrap', 'scope'];

/** No script, form, frame or style sheet, and no id or class that the page around it might give a meaning. */
const ALLOWED: Schema = {
  tagNames:
    `a abbr address b bdi big blockquote br caption center cite code col colgroup dd del div dl dt em font h1 h2 h3
    h4 h5 h6 hr i img ins kbd li mark ol p pre q s samp small span strike strong sub sup table tbody td tfoot th thead tr
    tt u ul`.split(/\s+/),
  strip: ['script', 'style', 'head', 'title', 'template', 'iframe', 'object', 'noembed', 'noframes', 'svg', 'select'],
  attributes: {
    '*': ['align', 'vAlign', 'bgColor', 'width', 'height', 'dir', 'lang', 'title', 'style'],
    a: ['href', ['target', '_blank'], ['rel', 'noopener', 'noreferrer']],
    img: [['src', /^(https?:\/\/|data:image\/(png|jpeg|gif|webp);base64,)/i], 'alt', 'border'],
    font: ['color', 'face', 'size'],
    table: ['border', 'cellPadding', 'cellSpacing', 'summary'],
    td: CELL,
    th: CELL,
    col: ['span'],
    ol: ['start', 'type'],
  },
  protocols: { href: ['http', 'https', 'ftp', 'mailto', 'tel'] },
  ancestors: {},
  required: {},
};

const STYLE_PROPERTY =
  /^(color|background(-color)?|font(-[a-z]+)?|text-(align|decoration|transform)|(border|margin|padding|list-style)(-[a-z]+){0,2}|(max-|min-)?(width|height)|line-height|vertical-align|white-space|word-break|overflow-wrap|letter-spacing)$/;
const COLOUR_FUNCTION = /\b(rgb|hsl)a?\([\d\s.,%/]*\)/gi;
const PLAIN_STYLE_VALUE = /^[\p{L}\p{N}\s#%.,'"/!-]*$/u;
const NEGATIVE_LENGTH = /(^|[^a-z])-[\d.]/i;

/** Keeps what colours and lays out text. Nothing is left that loads a file, or moves over the page around it. */
export function safeStyle(style: string): string {
  const declarations = style.split(';').filter((declaration) => {
    const [property = '', value = '', ...rest] = declaration.split(':');
    return (
      rest.length === 0 &&
      STYLE_PROPERTY.test(property.trim().toLowerCase()) &&
      PLAIN_STYLE_VALUE.test(value.replace(COLOUR_FUNCTION, '')) &&
      !NEGATIVE_LENGTH.test(value)
    );
  });
  return declarations.join(';').trim();
}

/** Reads HTML as a browser would, whole page or fragment. */
export function parseHtml(html: string): Nodes {
  return fromParse5(parse(`<!doctype html><body>${html}`, { scriptingEnabled: false }));
}

/** The only way by which HTML leaves: every tag is closed, and everything that is not allowed has gone. */
export function safeHtml(tree: Nodes): string {
  tidy(tree);
  const root: Root = { type: 'root', children: 'children' in tree ? tree.children : [] };
  return toHtml(sanitize(root, ALLOWED), { characterReferences: { useNamedReferences: true } }).trim();
}

function tidy(node: Nodes): void {
  if (node.type === 'element') {
    const { properties } = node;
    if (properties.style) properties.style = safeStyle(String(properties.style)) || undefined;
    if (properties.href)
      properties.href = String(properties.href)
        .trim()
        .replace(/^[a-z]+:/i, (scheme) => scheme.toLowerCase());
    if (properties.target) properties.rel = ['noopener', 'noreferrer'];
  }
  if (!('children' in node)) return;
  // A table inside a paragraph leaves empty ones on both sides.
  node.children = node.children.filter((child) => !isEmptyParagraph(child));
  for (const child of node.children) tidy(child);
}

function isEmptyParagraph(node: Nodes): boolean {
  return node.type === 'element' && node.tagName === 'p' && node.children.length === 0;
}
