import type { LoadMode, Skip } from './api.js';
import type { Levelled } from './model.js';
import { levelsOf } from './origin.js';

export type Refusal = Pick<Skip, 'reason' | 'message'>;

/** Why a file of this access level may not change what is stored, if it may not. */
export function protectionOf(stored: Levelled, accessLevel: number, mode: LoadMode): Refusal | undefined {
  const { protectLevel, customLevel } = levelsOf(stored);
  const file = `the file's access level is ${accessLevel}`;
  if (mode !== 'force' && accessLevel > protectLevel) {
    return {
      reason: 'protected',
      message: `Protected at level ${protectLevel}, and ${file}. Mode force overwrites it.`,
    };
  }
  if (mode === 'upgrade' && accessLevel < customLevel) {
    return {
      reason: 'customized',
      message: `Customised at level ${customLevel}, and ${file}. Mode upload overwrites it.`,
    };
  }
  return undefined;
}
