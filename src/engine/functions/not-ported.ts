import { FunctionError } from './failure.js';
import type { Handlers } from './types.js';

/** Registered, so that it is the same in every copy of Routeslip that a program loads. */
const MARK = Symbol.for('routeslip.notPorted');

type Unwritten = Record<'run' | 'timeout' | 'validate' | 'respond' | 'setContext', () => never>;

/**
 * Holds the place of a function that has yet to be written, and fails wherever its work would be missed. Its node can
 * still be skipped, retried and rewound.
 */
export function notPorted(name: string): Unwritten {
  function fail(): never {
    throw new FunctionError('WFENG_NOT_PORTED', `${name} has not been ported: its handler is still notPorted().`);
  }
  Object.assign(fail, { [MARK]: true });
  return { run: fail, timeout: fail, validate: fail, respond: fail, setContext: fail };
}

export function isNotPorted(handlers: Handlers): boolean {
  return Object.values(handlers).some((handler) => handler !== undefined && MARK in handler);
}
