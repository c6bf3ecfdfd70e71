import { type Database, one } from '../db/database.js';
import { InvalidInputError } from '../errors.js';
import { updateRole } from './ad-hoc.js';
import { notificationPreference, oneLine } from './fields.js';

/** Oracle's name for the user who holds the installation's values. */
const DEFAULT_USER = '-WF_DEFAULT-';

const COLUMNS: Record<string, string | undefined> = {
  MAILTYPE: 'own_preference',
  LANGUAGE: 'own_language',
  TERRITORY: 'own_territory',
};
const NAMES = [...Object.keys(COLUMNS), 'DATEFORMAT', 'DMHOME'];

export async function getPref(db: Database, user: string | undefined, name: string): Promise<string | null> {
  const sql = 'select routeslip.preference_of($1, $2) as value';
  return (await one<{ value: string | null }>(db, sql, [user, preferenceName(name)])).value;
}

export function setPref(db: Database, user: string | undefined, given: string, text: string | null): Promise<void> {
  return db.transaction(async (tx) => {
    const name = preferenceName(given);
    const value = name === 'MAILTYPE' ? notificationPreference(text) : oneLine(text, 'preference');
    const column = COLUMNS[name];
    if (user === undefined || user === DEFAULT_USER) {
      await store(tx, null, name, value);
      // The trigger gives the new default to all who have no value of their own.
      if (column) await tx.rows(`update routeslip.role set ${column} = null where ${column} is null`);
    } else if (column) {
      await updateRole(tx, user, null, { [column]: value });
    } else {
      const { stored } = await one<{ stored: string }>(tx, 'select routeslip.stored_name($1) as stored', [user]);
      await store(tx, stored, name, value);
    }
  });
}

async function store(tx: Database, user: string | null, name: string, value: string | null): Promise<void> {
  await tx.rows("select routeslip.lock_name('preferences of ' || $1)", [user ?? DEFAULT_USER]);
  await tx.rows(
    'delete from routeslip.preference where (user_name = $1 or $1 is null and user_name is null) and name = $2',
    [user, name],
  );
  if (value !== null) await tx.rows('insert into routeslip.preference values ($1, $2, $3)', [user, name, value]);
}

function preferenceName(given: string): string {
  const name = String(given).toUpperCase();
  if (NAMES.includes(name)) return name;
  throw new InvalidInputError('WF_INVALID_PREFERENCE', `There is no preference "${given}".`, { choices: NAMES });
}
