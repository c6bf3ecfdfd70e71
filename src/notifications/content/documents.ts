import type { MessageAttribute } from '../../definitions/model.js';
import type { AttributeValue } from '../../values/value.js';
import type { Attachment, DisplayType, DocumentContent } from './api.js';
import { bodyOf, toHtml } from './html.js';
import { mark, NO_EXTRAS, NOTHING, type Piece } from './pieces.js';
import { toText } from './text.js';
import { type Filling, fillDocumentId, oneLine } from './values.js';

export interface DocumentReference {
  scheme: string;
  /** Of a function or a procedure. It is never filled with tokens. */
  name: string;
  id: string;
}

export interface DocumentCall extends DocumentReference {
  /** Null for an attachment. */
  displayType: DisplayType | null;
  nid: number;
  itemType: string;
  itemKey: string | null;
  locale: string;
  attributes: Readonly<Record<string, AttributeValue>>;
}

/** It is handed in, because the engine, which knows the functions, stands above notifications. */
export type RunDocument = (call: DocumentCall) => Promise<DocumentContent>;

const REFERENCE = /^\s*(function|plsql|plsqlclob|plsqlblob):([^/]*)(?:\/(.*))?$/is;

/** A page region or the attachments of Oracle's applications, which only those can show. */
const APPLICATIONS_ONLY = /^\s*(JSP:\/|FND:entity=)/i;

export function referenceOf(value: string, filling: Filling): DocumentReference | undefined {
  const [, scheme, name = '', id = ''] = REFERENCE.exec(value) ?? [];
  return scheme ? { scheme: scheme.toLowerCase(), name: name.trim(), id: fillDocumentId(filling, id) } : undefined;
}

/** The value of a document attribute that names no function. */
export function literalPiece({ displayName }: MessageAttribute, value: string): Piece {
  const text = APPLICATIONS_ONLY.test(value) ? `[${displayName}: this can be seen only in Oracle Applications]` : value;
  return { kind: 'text', text };
}

export function literalAttachment(attribute: MessageAttribute, value: string): Attachment | null {
  return value === '' || APPLICATIONS_ONLY.test(value) ? null : attachmentOf(attribute, { content: value });
}

export function isEmpty({ content }: DocumentContent): boolean {
  return typeof content === 'string' ? content.trim() === '' : content.length === 0;
}

/** Nothing, for a document that can only be a file. */
export function inlinePiece(document: DocumentContent, scheme: string, filling: Filling): Piece | undefined {
  if (isEmpty(document)) return NOTHING;
  const { type, isBase64 } = mediaTypeOf(document);
  const { content } = document;
  if (typeof content !== 'string' || isBase64 || !type.startsWith('text/')) return undefined;
  const source = type === 'text/html' ? bodyOf(content) : content;
  const marked = scheme === 'plsql' ? mark(source, filling, NO_EXTRAS) : [source];
  return type === 'text/html' ? { kind: 'markup', source: marked } : { kind: 'text', text: toText(marked) };
}

const EXTENSIONS: Readonly<Record<string, string>> = {
  'text/plain': '.txt',
  'text/html': '.html',
  'text/csv': '.csv',
  'text/xml': '.xml',
  'application/xml': '.xml',
  'application/json': '.json',
  'application/pdf': '.pdf',
  'application/zip': '.zip',
  'image/png': '.png',
  'image/jpeg': '.jpg',
  'image/gif': '.gif',
};

export function attachmentOf(attribute: MessageAttribute, document: DocumentContent, scheme?: string): Attachment {
  const { name, displayName } = attribute;
  const { type, filename, isBase64 } = mediaTypeOf(document);
  const isEncoded = isBase64 || (scheme === 'plsqlclob' && !/^text\/|xml$|json$/.test(type));
  const given = document.content;
  const decoded =
    typeof given === 'string' && isEncoded && !/[^\w+/=\s]/.test(given) ? Buffer.from(given, 'base64') : given;
  const content = type === 'text/html' ? safePage(Buffer.from(decoded).toString()) : decoded;
  return {
    name,
    displayName,
    filename: safeFilename(document.filename ?? filename ?? '') || safeFilename(displayName) + (EXTENSIONS[type] ?? ''),
    contentType: typeof content === 'string' && type.startsWith('text/') ? `${type}; charset=utf-8` : type,
    content: Buffer.from(content),
  };
}

function safePage(html: string): string {
  return `<!doctype html>\n<meta charset="utf-8">\n${toHtml([bodyOf(html)])}\n`;
}

/** Oracle's form is `application/pdf; name=order.pdf; encoding=base64`. */
function mediaTypeOf({ content, contentType }: DocumentContent): {
  type: string;
  filename?: string;
  isBase64: boolean;
} {
  const given = contentType ?? '';
  const type = /^\s*([\w.+-]+\/[\w.+-]+)\s*(;|$)/.exec(given)?.[1]?.toLowerCase();
  const [, quoted, bare] = /;\s*(?:file)?name\s*=\s*(?:"([^"]*)"|([^;]*))/i.exec(given) ?? [];
  return {
    type: type ?? (typeof content === 'string' ? 'text/plain' : 'application/octet-stream'),
    filename: quoted ?? bare,
    isBase64: /;\s*encoding\s*=\s*"?base64/i.test(given),
  };
}

const MAX_FILENAME_LENGTH = 200;

/** A long name loses its beginning, and so keeps its extension. */
function safeFilename(name: string): string {
  const plain = oneLine(name).replace(/[\\/:*?"<>|\p{Cf}]/gu, '_');
  return [...plain].slice(-MAX_FILENAME_LENGTH).join('').replace(/^\.+/, '');
}
