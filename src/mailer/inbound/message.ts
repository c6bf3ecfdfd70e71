import { buffer } from 'node:stream/consumers';
import mailsplit, { type SplitterChunk } from '@zone-eu/mailsplit';
import { simpleParser } from 'mailparser';
import { decodeCharset } from './charset.js';
import { unflow } from './flowed.js';
import { htmlToText } from './html-text.js';
import { MOST_BYTES_READ, MOST_HEADER_BYTES, MOST_PARTS } from './limits.js';

export interface InboundMessage {
  /** In lower case. Absent unless the message has exactly one author. */
  from?: string;
  subject: string;
  messageId?: string;
  /** Every value of a header, unfolded. `name` is in lower case. */
  header(name: string): string[];
  /** What it says, as text: first from its HTML parts, which show best what is quoted, then from its plain ones. */
  versions: string[];
  /** The parts of a delivery report, and the headers and text of a message that it encloses. */
  enclosed: string;
}

type Node = Extract<SplitterChunk, { type: 'node' }>;

interface Part {
  node: Node;
  chunks: Buffer[];
}

const ENCLOSED = /^(message\/|text\/rfc822-headers)/;

/** Throws if the bytes are no mail, or pass a limit. Attachments are never decoded. */
export async function parseMessage(raw: Buffer): Promise<InboundMessage> {
  const parts = await split(withoutPreamble(raw.subarray(0, MOST_BYTES_READ)));
  const lines = parts[0]?.node.headers ? parts[0].node.headers.getList() : [];
  if (!parts[0] || !lines.some(({ key }) => key === 'from')) throw new Error('it has no From header');
  const header = (name: string): string[] =>
    lines
      .filter(({ key }) => key === name)
      .map(({ line }) =>
        line
          .replace(/^[^:]*:/, '')
          .replace(/\s+/g, ' ')
          .trim(),
      );
  const { from, subject = '', messageId } = await simpleParser(parts[0].node.getHeaders());
  const [author, ...others] = from?.value ?? [];

  const inline = parts.filter(({ node }) => node.disposition !== 'attachment' && !node.filename);
  const plain = await textOf(inline.filter(({ node }) => (node.contentType || 'text/plain') === 'text/plain'));
  const html = await textOf(inline.filter(({ node }) => node.contentType === 'text/html'));
  const hasOneAuthor = others.length === 0 && header('from').length === 1 && author?.address?.includes('@');
  return {
    from: hasOneAuthor ? author?.address?.toLowerCase() : undefined,
    subject,
    messageId,
    header,
    versions: [htmlToText(html), plain].filter((text) => text.trim() !== ''),
    enclosed: await textOf(parts.filter(({ node }) => ENCLOSED.test(node.contentType || ''))),
  };
}

/** What an editor leaves before the first header of a message that was saved by hand. */
function withoutPreamble(raw: Buffer): Buffer {
  const start = raw.subarray(0, 100).toString('latin1');
  return raw.subarray(/^(\xef\xbb\xbf)?\s*/.exec(start)?.[0].length);
}

async function split(raw: Buffer): Promise<Part[]> {
  const limits = { maxHeadSize: MOST_HEADER_BYTES, maxChildNodes: MOST_PARTS };
  const splitter = new mailsplit.Splitter({ ignoreEmbedded: true, ...limits });
  const chunks: AsyncIterable<SplitterChunk> = splitter.end(raw);
  const parts: Part[] = [];
  for await (const chunk of chunks) {
    if (chunk.type === 'node') parts.push({ node: chunk, chunks: [] });
    else if (chunk.type === 'body') parts.at(-1)?.chunks.push(chunk.value);
  }
  return parts;
}

async function textOf(parts: Part[]): Promise<string> {
  return (await Promise.all(parts.map(decode))).join('\n');
}

async function decode({ node, chunks }: Part): Promise<string> {
  const bytes = await buffer(node.getDecoder().end(Buffer.concat(chunks)));
  const text = decodeCharset(bytes, node.charset || charsetInHtml(node, bytes))
    .replace(/\r\n?/g, '\n')
    .replaceAll('\0', '');
  return node.flowed ? unflow(text, node.delSp) : text;
}

function charsetInHtml({ contentType }: Node, bytes: Buffer): string {
  const start = contentType === 'text/html' ? bytes.subarray(0, 2048).toString('latin1') : '';
  return /<meta[^>]+charset=["']?([\w-]+)/i.exec(start)?.[1] ?? '';
}
