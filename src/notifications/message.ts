import { DateTime } from 'luxon';
import { type Database, one } from '../db/database.js';
import type { Lookup, Message, MessageAttribute, Reference } from '../definitions/model.js';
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

export async function readMessage(db: Database, { itemType, name }: Reference): Promise<StoredMessage> {
  return (await one<{ m: StoredMessage }>(db, 'select routeslip.message_named($1, $2) as m', [itemType, name])).m;
}

export function responseAttributes({ definition }: StoredMessage): MessageAttribute[] {
  return definition.attributes.filter(({ source }) => source === 'respond');
}

export function codesOf({ lookups }: StoredMessage, { lookup }: MessageAttribute): Lookup['codes'] | undefined {
  return lookups.find(({ name }) => name === lookup)?.codes;
}

export interface Rendering {
  subject(nid: number): string;
  text(nid: number): string;
  html(nid: number): string;
}

/** Fills a message's tokens. A value is always text: only the template itself can hold markup. */
export async function render(db: Database, message: StoredMessage, values: Values): Promise<Rendering> {
  const { subject, body = '', html, attributes } = message.definition;
  const sent = new Map(attributes.filter(({ source }) => source === 'send').map((a) => [a.name, a]));
  const roles = [...sent.values()].flatMap(({ type, name }) => (type === 'role' && values[name]) || []);
  const roleNames = await displayNames(db, roles);

  function shown(attribute: MessageAttribute): string {
    const value = values[attribute.name];
    if (!value) return '';
    if (attribute.type === 'role') return roleNames.get(value) ?? value;
    if (attribute.type === 'date') return showDate(value, message.timeZone);
    return codesOf(message, attribute)?.find(({ code }) => code === value)?.meaning ?? value;
  }

  const fill = (template: string, nid: number, write = (text: string): string => text): string =>
    replaceTokens(template, (name) => {
      const attribute = sent.get(name);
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

async function displayNames(db: Database, roles: string[]): Promise<Map<string, string>> {
  if (roles.length === 0) return new Map();
  const rows = await db.rows<{ name: string; display_name: string }>(
    'select name, display_name from routeslip.role where name = any ($1)',
    [roles],
  );
  return new Map(rows.map((row) => [row.name, row.display_name]));
}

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
