import type { MessageAttribute } from '../../definitions/model.js';
import { internalName } from '../../definitions/model.js';
import { NID_TOKEN, replaceTokens } from '../../definitions/tokens.js';
import { codesOf, type StoredMessage, type Values } from '../message.js';
import { formatDate } from './dates.js';
import type { Locale } from './locale.js';
import { formatNumber } from './numbers.js';

/** One notification as one reader sees it: all that is needed to fill a token, apart from documents. */
export interface Filling {
  nid: number;
  message: StoredMessage;
  values: Values;
  /** Display names, by the values that name the roles. */
  roleNames: ReadonlyMap<string, string>;
  locale: Locale;
}

export const FROM_ROLE = '#FROM_ROLE';

/** What a token names. */
export function attributeNamed({ message }: Filling, name: string): MessageAttribute | undefined {
  if (name === NID_TOKEN) return { name, displayName: name, type: 'text', source: 'send' };
  return message.definition.attributes.find((attribute) => attribute.name === name);
}

export function storedValue({ nid, values }: Filling, name: string): string {
  return name === NID_TOKEN ? String(nid) : (values[name] ?? '');
}

function namesRole({ name, type }: MessageAttribute): boolean {
  return type === 'role' || name === FROM_ROLE;
}

export function rolesNamed({ definition }: StoredMessage, values: Values): string[] {
  return definition.attributes.filter(namesRole).flatMap(({ name }) => values[name] || []);
}

/** As plain text. A document has none here. */
export function shownValue(filling: Filling, attribute: MessageAttribute): string {
  const { message, locale, roleNames } = filling;
  const value = storedValue(filling, attribute.name);
  if (value === '' || attribute.type === 'document') return '';
  if (namesRole(attribute)) return roleNames.get(value) ?? value;
  switch (attribute.type) {
    case 'number':
      return formatNumber(value, attribute.format, locale);
    case 'date':
      return formatDate(value, { mask: attribute.format, timeZone: message.timeZone }, locale);
    case 'lookup':
      return codesOf(message, attribute)?.find(({ code }) => code === value)?.meaning ?? value;
    case 'url':
      return fillUrl(filling, value);
    default:
      return value;
  }
}

/** Values go in as they are stored, and encoded. One that opens the address is its base, and is left as it is. */
function fillUrl(filling: Filling, url: string): string {
  return url.trim().replace(/-&(#?[\p{L}\p{M}\p{N}_]+)-/gu, (token, word: string, offset: number) => {
    const name = internalName(word);
    if (!attributeNamed(filling, name)) return token;
    return offset === 0 ? storedValue(filling, name) : encodeURIComponent(storedValue(filling, name));
  });
}

export function fillDocumentId(filling: Filling, id: string): string {
  return replaceTokens(id, (name) => attributeNamed(filling, name) && storedValue(filling, name));
}

/** Whether following it opens a page or writes a mail, and no more. */
export function isSafeUrl(url: string): boolean {
  return /^(https?:\/\/|ftp:\/\/|mailto:|tel:|\/)[^\p{Cc}]*$/iu.test(url);
}

const MAX_LINE_LENGTH = 2000;

/** For a subject or a header. The marks that would reverse the text after them go too. */
export function oneLine(text: string): string {
  return text
    .replace(/[\u202a-\u202e]/g, '')
    .replace(/(?:[^\S\u00a0\u202f\u3000]|\p{Cc})+/gu, ' ')
    .trim()
    .slice(0, MAX_LINE_LENGTH)
    .replace(/\p{Surrogate}/u, '');
}

export function fillSubject(filling: Filling): string {
  const { subject, displayName } = filling.message.definition;
  const filled = replaceTokens(subject, (name) => {
    const attribute = attributeNamed(filling, name);
    return attribute && shownValue(filling, attribute);
  });
  return oneLine(filled) || oneLine(displayName);
}
