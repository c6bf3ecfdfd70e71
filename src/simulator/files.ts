import { readFile } from 'node:fs/promises';
import { type CheckRequest, DefinitionError, isError } from '../definitions/api.js';
import { builtInItemTypes } from '../definitions/built-ins.js';
import { check } from '../definitions/check.js';
import type { ItemType } from '../definitions/model.js';
import { byName } from '../definitions/scope.js';
import { readCsvUsers } from '../directory/import.js';
import { InvalidInputError, messageOf } from '../errors.js';
import { decodeText } from '../text/decode.js';
import { People } from './people.js';
import type { Scenario } from './scenario/model.js';
import { readScenario } from './scenario/read.js';

// The one file of the simulator that needs Node.

/** The item types of some definitions that have no errors, and the built-in ones. */
export async function readItemTypes(request: CheckRequest): Promise<ItemType[]> {
  const { itemTypes, problems } = await check(request);
  if (problems.some(isError)) throw new DefinitionError(problems.filter(isError));
  return withBuiltIns(itemTypes);
}

export function withBuiltIns(itemTypes: readonly ItemType[]): ItemType[] {
  return [...byName([...builtInItemTypes(), ...itemTypes]).values()];
}

export async function readPeople(file: string, encoding?: string): Promise<People> {
  const users = await readCsvUsers({ file, encoding });
  return new People(
    users.map((user) => ({
      ...user,
      displayName: user.display_name,
      notificationPreference: user.notification_preference,
    })),
  );
}

export async function readScenarioFile(file: string, encoding?: string): Promise<Scenario> {
  const bytes = await readFile(file).catch((cause: unknown) => {
    throw new InvalidInputError('WF_FILE_UNREADABLE', `${file} cannot be read: ${messageOf(cause)}.`, { cause });
  });
  return readScenario({ name: file, text: decodeText(bytes, file, encoding) });
}
