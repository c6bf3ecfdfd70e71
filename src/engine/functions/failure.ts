import { replaceTokens } from '../../definitions/tokens.js';
import { messageOf, RouteslipError } from '../../errors.js';

/** An error that a function raises on purpose. Its `code` becomes the node's error name. */
export class FunctionError extends RouteslipError {}

type Tokens = Readonly<Record<string, string | number | null | undefined>>;

/**
 * Named errors whose messages have `&TOKEN` placeholders: Oracle's `WF_CORE.TOKEN` and `WF_CORE.RAISE`.
 *
 *     const errors = defineErrors({ NO_MANAGER: '&USER has no manager.' });
 *     throw errors.NO_MANAGER({ USER: name });
 */
export function defineErrors<Code extends string>(
  messages: Readonly<Record<Code, string>>,
): Record<Code, (tokens?: Tokens) => FunctionError> {
  const makers = Object.entries<string>(messages).map(([code, template]) => {
    const make = (tokens: Tokens = {}): FunctionError => {
      const values = new Map(Object.entries(tokens).map(([name, value]) => [name.toUpperCase(), String(value ?? '')]));
      return new FunctionError(
        code,
        replaceTokens(template, (name) => values.get(name)),
      );
    };
    return [code, make];
  });
  return Object.fromEntries(makers);
}

const contexts = new WeakMap<object, string[]>();

/** Notes where an error passed, and with what arguments, and returns it to be thrown on: Oracle's `WF_CORE.CONTEXT`. */
export function addContext<Thrown>(error: Thrown, place: string, ...args: unknown[]): Thrown {
  if (error instanceof Error)
    contexts.set(error, [...(contexts.get(error) ?? []), `${place}(${args.map(String).join(', ')})`]);
  return error;
}

export interface Failure {
  name: string;
  message: string;
  stack: string | null;
}

/** What the node's status records of something thrown: Oracle's `WF_CORE.GET_ERROR`. */
export function getError(error: unknown): Failure {
  const message = storable(messageOf(error), 10_000);
  if (!(error instanceof Error)) return { name: 'Error', message, stack: null };
  const name = 'code' in error && typeof error.code === 'string' ? error.code : error.name;
  return { name: storable(name, 240), message, stack: storable(traces(error).join('\n'), 30_000) };
}

function traces(error: Error, depth = 0): string[] {
  const causes = error.cause instanceof Error && depth < 5 ? ['Caused by:', ...traces(error.cause, depth + 1)] : [];
  return [...(contexts.get(error) ?? []), error.stack ?? error.message, ...causes];
}

/** Recording a failure must never fail. */
export function storable(text: string, length: number): string {
  return String(text)
    .slice(0, length)
    .replace(/\0|\p{Surrogate}/gu, '\uFFFD');
}
