import { replaceTokens } from '../../definitions/tokens.js';
import { escapeHtml } from '../../text/html.js';
import type { MailTemplate } from '../api.js';
import { oneLine } from '../reply-format.js';
import { type Frame, footnote, lines, page, paragraph, smallPrint } from './html.js';

/** What a token stands for. */
export interface Part {
  text: string;
  /** By default the text, escaped. */
  html?: string;
  /** Its HTML where the token is a paragraph by itself. */
  block?: string;
}

export type Parts = Readonly<Record<string, Part>>;

export interface Letter {
  subject: string;
  text: string;
  html: string;
}

export interface Trimmings extends Pick<Frame, 'locale' | 'direction'> {
  firstLine?: string;
  /** Added at the end, unless the template has put it somewhere. */
  lastLine?: string;
}

export function markup(text: string, html: string): Part {
  return { text, html, block: html };
}

/** Only the template and the parts' own HTML can hold markup. */
export function fillTemplate(template: MailTemplate, parts: Parts, trimmings: Trimmings = {}): Letter {
  const { firstLine, lastLine } = trimmings;
  const asText = (text: string): string => replaceTokens(text, (name) => parts[name]?.text.trimEnd());
  const paragraphs = template.text
    .trim()
    .split(/\r?\n\s*\n/)
    .filter((text) => hasSomethingToSay(text, parts));

  const subject = oneLine(asText(template.subject));
  const text = paragraphs.map(asText).join('\n\n');
  const html = template.html
    ? replaceTokens(template.html, (name) => htmlOf(parts[name]))
    : paragraphs.map((written) => paragraphAsHtml(written, parts)).join('\n');

  const top = firstLine ? `${smallPrint(escapeHtml(firstLine))}\n` : '';
  const bottom = lastLine && !html.includes(lastLine) ? `\n${footnote(lastLine)}` : '';
  return {
    subject,
    text: `${[firstLine, text, lastLine && !text.includes(lastLine) && lastLine].filter(Boolean).join('\n\n')}\n`,
    html: /<body[\s>]/i.test(template.html ?? '')
      ? html.replace(/<body[^>]*>/i, (tag) => tag + top).replace(/<\/body>|$/i, (tag) => bottom + tag)
      : page({ ...trimmings, title: subject, content: top + html + bottom }),
  };
}

/** A paragraph such as "Found: &VALUE" is left out when all its tokens are empty. */
function hasSomethingToSay(text: string, parts: Parts): boolean {
  const values: string[] = [];
  replaceTokens(text, (name) => {
    const part = parts[name];
    if (part) values.push(part.text + (part.html ?? ''));
    return part?.text;
  });
  return values.length === 0 || values.some((value) => value.trim());
}

function htmlOf(part: Part | undefined): string | undefined {
  return part && (part.html ?? lines(part.text));
}

function paragraphAsHtml(text: string, parts: Parts): string {
  const alone = parts[/^&(\S+)$/.exec(text.trim())?.[1]?.toUpperCase() ?? ''];
  if (alone?.block !== undefined) return alone.block;
  // Ampersands are left for the tokens.
  const escaped = text.replaceAll('<', '&lt;').replaceAll('>', '&gt;').replace(/\r?\n/g, '<br>\n');
  return paragraph(replaceTokens(escaped, (name) => htmlOf(parts[name])));
}
