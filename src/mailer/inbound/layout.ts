import { findTickets, REPLY_ABOVE, type ReplyTicket, TEMPLATE_START } from '../reply-format.js';
import { MOST_OWN_LINES } from './limits.js';
import { belowQuote, type Line, linesOf, startOfQuote } from './lines.js';
import { findTemplate } from './template.js';
import { UnclearReply } from './unclear.js';

/** A reply, taken apart. No line has its quote marks. */
export interface Layout {
  /** What its sender wrote, with any greeting and signature. */
  own: string[];
  /** What stands below the quoted mail: a footer, or the answer of someone who writes there. */
  below: string[];
  /** The prompts of the response template, quoted or not. */
  template?: string;
  quoted: string;
}

const OUR_MARKS = new RegExp(`${REPLY_ABOVE}|${TEMPLATE_START}|NID\\[|^To answer, reply to this mail`, 'i');

export function ticketsIn(text: string): ReplyTicket[] {
  return findTickets(joined(linesOf(text)));
}

/** `subject` is the notification's, with which a mail from an installation's own template may begin. */
export function layOut(text: string, subject: string): Layout {
  const lines = linesOf(text);
  const isOurs = (line: string): boolean => OUR_MARKS.test(line);
  const announced = startOfQuote(lines.slice(0, 2 * MOST_OWN_LINES), isOurs);
  if (announced > MOST_OWN_LINES) throw new UnclearReply(`Your reply is longer than ${MOST_OWN_LINES} lines.`);
  const isBare = !lines[announced]?.marked && (lines[announced]?.text ?? '').includes('NID[');
  const heading = isBare ? lines.slice(0, announced).findLastIndex((line) => line.text === subject) : -1;
  const start = heading < 0 ? announced : heading;

  const quoted = joined(lines.slice(start));
  const template = findTemplate(quoted);
  const own = textsOf(lines.slice(0, start));
  const first = lines[start];
  const isReadyReply = first && !first.marked && first.text.includes(TEMPLATE_START);
  const after = linesOf(isReadyReply ? (template?.after ?? '') : '').slice(0, MOST_OWN_LINES);
  const isAllMarked = lines.every(({ text, marked }) => marked || !text.includes('NID['));
  const below = isAllMarked
    ? belowQuote(lines).slice(0, MOST_OWN_LINES)
    : textsOf(after.slice(0, startOfQuote(after, isOurs)));
  // Without a blank line before it, a line is the end of a quoted one that was wrapped.
  return { own, below: isAllMarked && below[0] ? [] : below, template: template?.inside, quoted };
}

function textsOf(lines: Line[]): string[] {
  return lines.map(({ text }) => text);
}

function joined(lines: Line[]): string {
  return textsOf(lines).join('\n');
}
