import { DateTime } from 'luxon';
import type { Lookup, Message, MessageAttribute } from '../definitions/model.js';
import { replaceTokens } from '../definitions/tokens.js';
import { escapeHtml } from '../text/html.js';

export interface StoredMessage {
  definition: Message;
  lookups: Lookup[];
  timeZone: string;
}

/** A notification's attributes by name, as they are stored. */
export type Values = Readonly<Record<string, string | null>>;

export const RESULT = 'RESULT';

export function responseAttributes({ definition }: Pick<StoredMessage, 'definition'>): MessageAttribute[] {
  return definition.attributes.filter(({ source }) => source === 'respond');
}

export function codesOf({ lookups }: StoredMessage, { lookup }: MessageAttribute): Lookup['codes'] | undefined {
  return lookups.find(({ name }) => name === lookup)?.codes;
}

/** What a notification holds when it is sent. `itemAttribute` gives an item attribute's value as it is stored. */
export function startingValues({ definition }: StoredMessage, itemAttribute: (name: string) => string | null): Values {
  const startingValue = ({ value }: MessageAttribute): string | null =>
    value && 'attribute' in value ? itemAttribute(value.attribute) : (value?.constant ?? null);
  return Object.fromEntries(definition.attributes.map((attribute) => [attribute.name, startingValue(attribute)]));
}

export interface Rendering {
  subject(nid: number): string;
  text(nid: number): string;
  html(nid: number): string;
}

/** Fills a message's tokens. A value is always text: only the template itself can hold markup. */
export function fillMessage(message: StoredMessage, values: Values, roleNames: ReadonlyMap<string, string>): Rendering {
  const { subject, body = '', html, attributes } = message.definition;
  const byName = new Map(attributes.map((attribute) => [attribute.name, attribute]));

  function shown(attribute: MessageAttribute): string {
    const value = values[attribute.name];
    if (!value) return '';
    if (attribute.type === 'role') return roleNames.get(value) ?? value;
    if (attribute.type === 'date') return showDate(value, message.timeZone);
    return codesOf(message, attribute)?.find(({ code }) => code === value)?.meaning ?? value;
  }

  const fill = (template: string, nid: number, write = (text: string): string => text): string =>
    replaceTokens(template, (name) => {
      const attribute = byName.get(name);
      return name === '#NID' ? String(nid) : attribute && write(shown(attribute));
    });

  return {
    subject: (nid) =>
      fill(subject, nid)
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim()
        .slice(0, MAX_SUBJECT_LENGTH)
        .replace(/\p{Surrogate}/u, ''),
    text: (nid) => fill(body, nid),
    html: (nid) => (html ? fill(bodyOf(html), nid, escapeHtml) : paragraphs(fill(body, nid))),
  };
}

const MAX_SUBJECT_LENGTH = 2000;

function showDate(value: string, zone: string): string {
  const date = DateTime.fromISO(value, { zone, locale: 'en' });
  if (!date.isValid) return value;
  return date.toFormat(date.equals(date.startOf('day')) ? 'yyyy-MM-dd' : 'yyyy-MM-dd HH:mm ZZZZ');
}

function bodyOf(html: string): string {
  return /<body[^>]*>(.*)<\/body>/is.exec(html)?.[1] ?? html;
}

function paragraphs(text: string): string {
  const blocks = text.split(/\n\s*\n/).filter((block) => block.trim());
  return blocks.map((block) => `<p>${escapeHtml(block.trim()).replaceAll('\n', '<br>\n')}</p>`).join('\n');
}
