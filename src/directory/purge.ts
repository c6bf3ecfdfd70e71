import { type Database, one } from '../db/database.js';
import { countChanged } from './bulk.js';
import { NAME_COLUMNS } from './rename.js';

const AD_HOC = ['WF_LOCAL_USERS', 'WF_LOCAL_ROLES'];

function namesIn(table: string): string {
  return `select unnest(array[${NAME_COLUMNS[table]?.join(', ')}]) from routeslip.${table}`;
}

const UNUSED = `
  select name from routeslip.role where orig_system = any ($1) and expire_at <= $2
  except ${namesIn('notification')}
  except ${namesIn('notification_action')}`;

/** Deletes the users and roles of a source, ad hoc ones by default, that have expired and are in no notification. */
export async function purgeRoles(
  tx: Database,
  { origSystem, endDate, dryRun }: { origSystem?: string; endDate: string; dryRun: boolean },
): Promise<number> {
  const values = [origSystem ? [origSystem] : AD_HOC, endDate];
  if (dryRun) return (await one<{ count: number }>(tx, `select count(*) from (${UNUSED}) unused`, values)).count;
  // The date is checked again under the row's lock, in case the role was given more time meanwhile.
  return countChanged(tx, `delete from routeslip.role where name in (${UNUSED}) and expire_at <= $2`, values);
}
