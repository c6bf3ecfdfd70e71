import { abortProcess, checkErrorActive, initializeErrors, resetError } from './errors.js';
import type { StandardFunction } from './types.js';

/** And, Or, Noop and Block are not here: the interpreter does them. */
const STANDARD = new Map<string, StandardFunction>(
  Object.entries({
    INITIALIZEERRORS: initializeErrors,
    CHECKERRORACTIVE: checkErrorActive,
    RESETERROR: resetError,
    ABORTPROCESS: abortProcess,
  }).map(([name, implementation]) => [`WF_STANDARD.${name}`, implementation]),
);

export function standardFunction(name: string): StandardFunction | undefined {
  return STANDARD.get(name.toUpperCase());
}
