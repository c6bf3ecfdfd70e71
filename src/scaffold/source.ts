import type { ItemType, Typed } from '../definitions/model.js';
import { Scope } from '../definitions/scope.js';
import type { NamedFunction } from './named.js';

/** By this line a file is known to be ours, and safe to write again. */
export const GENERATED = '// Written by `routeslip scaffold`, which writes it again on each run. Do not edit it.';

const WIDTH = 120;

/** The types of the items' attributes, and of each function. */
export function typesSource(itemTypes: readonly ItemType[], functions: readonly NamedFunction[]): string {
  const callers = itemTypes.filter(({ name }) => functions.some((named) => named.itemTypes.includes(name)));
  const [first] = itemTypes;
  const scope = first && new Scope(first, itemTypes);
  const fields = (typed: readonly Typed[], indent: string): string[] =>
    [...new Set(typed.map(({ name }) => name))].flatMap((name) => {
      const namesakes = typed.filter((other) => other.name === name);
      const types = namesakes.flatMap((one) => typesOf(one, scope?.codes(one.lookup)));
      return [...comment([namesakes[0]?.description], indent), `${indent}${key(name)}: ${union(types)};`];
    });

  const attributes = callers.flatMap(({ name, attributes }) => member(key(name), fields(attributes, '    '), '  '));
  const signatures = functions.flatMap(({ name, itemTypes, params, codes, mayBeEmpty }) => [
    `  ${literal(name)}: {`,
    `    attributes: ${itemTypes.map((itemType) => `Attributes[${literal(itemType)}]`).join(' & ')};`,
    ...member('params', fields(params, '      '), '    '),
    `    result: ${union([...codes.map(literal), ...(mayBeEmpty ? ['undefined'] : [])])};`,
    '  };',
  ]);
  const typed = [...callers.flatMap((caller) => caller.attributes), ...functions.flatMap(({ params }) => params)];
  const imported = [
    ...(typed.some(({ type }) => type === 'number') ? ['Decimal'] : []),
    ...(typed.some(({ type }) => type === 'event') ? ['EventValue'] : []),
    'TypedContext',
  ];
  return lines([
    GENERATED,
    `import type { ${imported.join(', ')} } from 'routeslip';`,
    '',
    '/** By item type: what reading each attribute gives, unless it is empty. */',
    'export interface Attributes {',
    ...attributes,
    '}',
    '',
    'export interface Signatures {',
    ...signatures,
    '}',
    '',
    '/** For code that is written outside `defineFunctions`. */',
    'export type Context<Name extends keyof Signatures> = TypedContext<Signatures[Name]>;',
  ]);
}

/** The module that the user goes on to fill in. `typesPath` is how it imports the types. */
export function moduleSource(functions: readonly NamedFunction[], typesPath: string): string {
  const entries = functions.flatMap((named) => [
    '',
    ...comment(remarksOn(named), '  '),
    `  ${literal(named.name)}: notPorted(${literal(named.name)}),`,
  ]);
  return lines([
    `import { defineFunctions${functions.length > 0 ? ', notPorted' : ''} } from 'routeslip';`,
    `import type { Signatures } from ${literal(typesPath)};`,
    '',
    '// Put a handler in the place of each notPorted(), which fails when it is called:',
    '//',
    '//   async ({ attributes, params, db }) => { ... }',
    '//   { run: async (context) => { ... }, cancel: async (context) => { ... } }',
    '',
    'export default defineFunctions<Signatures>({',
    ...entries.slice(1),
    '});',
  ]);
}

function remarksOn({ role, itemTypes, activities, params, codes, mayBeEmpty }: NamedFunction): (string | undefined)[] {
  const [first] = activities;
  const results = [...codes, ...(mayBeEmpty ? ['nothing'] : [])].join(', ').replace(/, (?!.*, )/s, ' or ');
  const names = [...new Set(params.map(({ name }) => name))];
  return [
    first ? [...new Set(activities.map(({ displayName }) => displayName))].join('; ') : `Selects for ${itemTypes}.`,
    first?.description,
    role === 'selector' ? 'Modes: run, which names the process, testContext and setContext.' : undefined,
    role === 'post-notification function' ? 'After a notification. Modes: validate, respond, run, timeout.' : undefined,
    names.length > 0 ? `Params: ${names.join(', ')}.` : undefined,
    `Returns ${results}.`,
  ];
}

function typesOf({ type }: Typed, codes: string[] | undefined): string[] {
  if (type === 'lookup' && codes) return codes.map(literal);
  const special: Partial<Record<Typed['type'], string>> = { number: 'Decimal', date: 'Date', event: 'EventValue' };
  return [special[type] ?? 'string'];
}

function member(name: string, fields: string[], indent: string): string[] {
  return fields.length > 0 ? [`${indent}${name}: {`, ...fields, `${indent}};`] : [`${indent}${name}: object;`];
}

function union(types: readonly string[]): string {
  return [...new Set(types)].join(' | ');
}

function key(name: string): string {
  return /^[A-Z_][A-Z0-9_]*$/.test(name) ? name : literal(name);
}

/** Controls, line separators and the marks that turn text round are written as escapes. */
function literal(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}

/** No text can close the comment, or become a tag or a directive such as `@ts-ignore`. */
function comment(paragraphs: readonly (string | undefined)[], indent: string): string[] {
  const room = WIDTH - indent.length - '/**  */'.length;
  const fitting = new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, 'gu');
  const written = paragraphs.flatMap((paragraph) => {
    const flat = (paragraph ?? '').replace(/[\s\p{C}]+/gu, ' ').trim();
    return (
      flat
        .replaceAll('*/', '*\\/')
        .replace(/(?<!\w)@/g, '\\@')
        .match(fitting) ?? []
    );
  });
  if (written.length <= 1) return written.map((line) => `${indent}/** ${line} */`);
  return [`${indent}/**`, ...written.map((line) => `${indent} * ${line}`), `${indent} */`];
}

function lines(all: readonly string[]): string {
  return `${all.join('\n')}\n`;
}
