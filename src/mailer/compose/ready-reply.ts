import { filledTemplate, type ReplyTicket } from '../reply-format.js';

/** Outlook and Windows stop at about 2,000 characters. */
export const LONGEST_MAILTO = 1800;

const SUBJECT_LENGTHS = [120, 30, 0];

export interface ReplyTarget {
  address: string;
  subject: string;
  ticket: ReplyTicket;
}

/** A prompt's name, its value, and the lines that follow it. */
export type Entry = readonly string[];

/**
 * A `mailto:` link that opens a templated reply. `versions` go from the fullest to the barest, and the first that fits
 * is taken. Nothing, if none does.
 */
export function readyReply(target: ReplyTarget, versions: readonly (readonly Entry[])[]): string | undefined {
  const address = encode(target.address).replace('%40', '@');
  for (const entries of versions) {
    const body = encode(filledTemplate(entries, target.ticket).replaceAll('\n', '\r\n'));
    for (const length of SUBJECT_LENGTHS) {
      const subject = [...target.subject].slice(0, length).join('') || String(target.ticket.nid);
      const href = `mailto:${address}?subject=${encode(`Re: ${subject}`)}&body=${body}`;
      if (href.length <= LONGEST_MAILTO) return href;
    }
  }
  return undefined;
}

/** No quote or bracket is left, so a link that a mail program spells out in a reply reads as no answer. */
function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd')).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
