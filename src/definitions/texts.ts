import type { Heading, Part } from './parts.js';
import { isSame } from './same.js';

const TEXT_FIELDS = ['displayName', 'description', 'subject', 'body', 'html', 'meaning'] as const;
const CHILD_LISTS = ['attributes', 'parameters', 'codes'] as const;

type Words = { [Field in (typeof TEXT_FIELDS)[number]]?: string | null };

/** What a translation holds of one part. Null stands for a text that the translation does not have. */
export interface Texts {
  own: Words;
  /** Those of a message's attributes, an activity's parameters or a lookup's codes, by name. */
  children: Record<string, Words>;
}

type Child = { name: string } | { code: string };

export function textsOf(part: Part | Heading): Texts {
  const children = CHILD_LISTS.flatMap((list) => childrenOf(part, list));
  return { own: wordsOf(part), children: Object.fromEntries(children.map((child) => [keyOf(child), wordsOf(child)])) };
}

export function withTexts<Whole extends Part | Heading>(part: Whole, { own, children }: Texts): Whole {
  const lists = CHILD_LISTS.filter((list) => list in part).map((list) => [
    list,
    childrenOf(part, list).map((child) => withWords(child, children[keyOf(child)])),
  ]);
  return { ...withWords(part, own), ...Object.fromEntries(lists) };
}

export function differsOnlyInText(one: Part | Heading, other: Part | Heading): boolean {
  return isSame(withTexts(one, textsOf(other)), other);
}

function childrenOf(part: object, list: string): Child[] {
  return Reflect.get(part, list) ?? [];
}

function keyOf(child: Child): string {
  return 'code' in child ? child.code : child.name;
}

function wordsOf(part: object): Words {
  const optional = 'subject' in part ? ['description', 'body', 'html'] : ['description'];
  const fields = TEXT_FIELDS.filter((field) => field in part || optional.includes(field));
  return Object.fromEntries(fields.map((field) => [field, Reflect.get(part, field) ?? null]));
}

function withWords<Whole extends object>(part: Whole, words: Words = {}): Whole {
  return { ...part, ...Object.fromEntries(Object.entries(words).map(([field, text]) => [field, text ?? undefined])) };
}
