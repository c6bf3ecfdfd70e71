import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, SetupError } from '../../errors.js';
import type { Functions } from './types.js';

/** The default export of a `.ts`, `.js` or `.mjs` file. */
export async function loadFunctions(path: string): Promise<Functions> {
  const file = resolve(path);
  if (!existsSync(file)) throw new SetupError('WFENG_FUNCTIONS', `The functions module ${file} does not exist.`);

  const { createJiti } = await import('jiti');
  // The module gets this very copy of Routeslip, even where it lies outside a project that depends on it.
  const routeslip = fileURLToPath(new URL('../../index.js', import.meta.url));
  const jiti = createJiti(import.meta.url, { alias: { routeslip }, interopDefault: false });
  const module = await jiti.import<{ default?: unknown }>(file).catch((cause: unknown) => {
    throw new SetupError('WFENG_FUNCTIONS', `The functions module ${file} cannot be loaded: ${messageOf(cause)}`, {
      cause,
    });
  });
  if (typeof module.default !== 'object' || module.default === null) {
    throw new SetupError('WFENG_FUNCTIONS', `${file} must end in \`export default defineFunctions({ ... })\`.`);
  }
  return module.default as Functions;
}
