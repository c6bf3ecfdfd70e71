import { likelyMeant } from '../../errors.js';
import { error, type Finding, type Path, warning } from '../finding.js';
import type { Message } from '../model.js';
import { RESULT_ATTRIBUTE, resultAttribute } from '../names.js';
import type { Scope } from '../scope.js';
import { NID_TOKEN, replaceTokens } from '../tokens.js';
import { checkMailTemplates } from './mail-templates.js';

export function* checkMessages(scope: Scope): Generator<Finding> {
  for (const [index, message] of scope.own.messages.entries()) {
    const path = ['messages', index];
    const result = resultAttribute(message);
    if (result && result.type !== 'lookup') {
      const at = [...path, 'attributes', message.attributes.indexOf(result)];
      yield error(
        at,
        `${RESULT_ATTRIBUTE} gives the node its result, so it must be a lookup.`,
        'Write result: LOOKUP.',
      );
    }
    yield* checkTokens(scope, message, path);
  }
  yield* checkMailTemplates(scope);
}

function* checkTokens(scope: Scope, message: Message, path: Path): Generator<Finding> {
  const known = new Set([NID_TOKEN, ...message.attributes.map(({ name }) => name)]);
  for (const field of ['subject', 'body', 'html'] as const) {
    const unknown = new Set<string>();
    replaceTokens(
      message[field] ?? '',
      (name) => (known.has(name) ? '' : undefined),
      (name) => unknown.add(name),
    );
    for (const name of unknown) {
      const meant = likelyMeant(name, [...known, ...scope.attributes.keys()]);
      const fix =
        meant && meant !== name
          ? `Did you mean &${meant}?`
          : 'Declare the attribute in the message, or write && for an ampersand.';
      yield warning(
        [...path, field],
        `&${name} in message ${message.name} names no attribute, and will show as typed.`,
        fix,
      );
    }
  }
}
