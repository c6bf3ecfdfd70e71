import type { DisplayType } from './api.js';
import { bodyOf, paragraphs, toHtml } from './html.js';
import { type Marked, mark, NO_EXTRAS } from './pieces.js';
import { htmlToText, toText } from './text.js';
import type { Filling } from './values.js';

export interface Template {
  source: string;
  type: DisplayType;
}

/** The body that was written for this display type, or else the other. */
export function templateFor({ message }: Filling, displayType: DisplayType): Template {
  const { body = '', html = '' } = message.definition;
  const usesHtml = html.trim() !== '' && (displayType === 'text/html' || body.trim() === '');
  return usesHtml ? { source: bodyOf(html), type: 'text/html' } : { source: body, type: 'text/plain' };
}

/** Without its documents and its history. */
export function bareBody(filling: Filling, displayType: DisplayType): string {
  const { source, type } = templateFor(filling, displayType);
  return write(mark(source, filling, NO_EXTRAS), type, displayType);
}

export function write(marked: Marked, writtenAs: DisplayType, displayType: DisplayType): string {
  if (displayType === 'text/html') return toHtml(writtenAs === 'text/html' ? marked : paragraphs(marked));
  return writtenAs === 'text/html' ? htmlToText(toHtml(marked)) : toText(marked);
}
