import { type Database, one } from '../../db/database.js';
import type { Activity, ItemType, Lookup, ProcessNode } from '../model.js';
import { inOrderOf, type List } from '../parts.js';

export interface Version {
  version: number;
  effectiveAt: Date;
  /** Null from the version on in which the activity was removed. */
  activity: Activity | null;
}

/** How the files that an item type came from were arranged. */
export interface Layout {
  order: Record<List, string[]>;
  /** Lookups that its file declared, and that belong to another item type. */
  borrowed: Lookup[];
}

export interface StoredType {
  layout?: Layout;
  unversioned: Omit<ItemType, 'activities'>;
  /** For each activity, oldest first: the version that is in effect when the load takes effect, and all after it. */
  versions: Map<string, Version[]>;
}

/** To the millisecond, so that it survives the trip through a `Date`. */
export async function databaseTime(db: Database): Promise<Date> {
  return (await one<{ now: Date }>(db, "select date_trunc('milliseconds', clock_timestamp()) as now")).now;
}

export async function readStored(db: Database, from: Date): Promise<Map<string, StoredType>> {
  const itemTypes = await db.rows<{ unversioned: StoredType['unversioned']; layout: Layout | null }>(
    `select layout, t.definition || jsonb_strip_nulls(jsonb_build_object('origin', origin)) || jsonb_build_object(
       'attributes', array(select definition from routeslip.attribute where item_type = t.name order by position),
       'lookups', array(select definition from routeslip.lookup where item_type = t.name order by name),
       'messages', array(select definition from routeslip.message where item_type = t.name order by name)
     ) as unversioned
     from routeslip.item_type t order by name`,
  );
  const stored = new Map<string, StoredType>(
    itemTypes.map(({ unversioned, layout }) => [
      unversioned.name,
      { unversioned, layout: layout ?? undefined, versions: new Map() },
    ]),
  );
  const rows = await db.rows<Version & { itemType: string; name: string; nodes: ProcessNode[] }>(
    `select item_type as "itemType", name, version, effective_at as "effectiveAt", definition as activity,
       to_jsonb(array(select definition from routeslip.node where process_id = a.id order by position)) as nodes
     from routeslip.activity a
     where not exists (
       select from routeslip.activity later
       where (later.item_type, later.name) = (a.item_type, a.name) and later.version > a.version and later.effective_at <= $1)
     order by item_type, name, version`,
    [from],
  );
  for (const { itemType, name, nodes, activity, ...dated } of rows) {
    const versions = stored.get(itemType)?.versions;
    const whole = activity?.kind === 'process' ? { ...activity, nodes } : activity;
    versions?.set(name, [...(versions.get(name) ?? []), { ...dated, activity: whole }]);
  }
  return stored;
}

/** The activity that an item created at `moment` would use. */
export function inEffect(versions: readonly Version[], moment: Date): Activity | null {
  return versions.findLast(({ effectiveAt }) => effectiveAt <= moment)?.activity ?? null;
}

export function itemTypesAt(stored: ReadonlyMap<string, StoredType>, moment: Date): ItemType[] {
  return [...stored.values()].map((each) => itemTypeAt(each, moment));
}

export function itemTypeAt({ unversioned, versions, layout }: StoredType, moment: Date): ItemType {
  const activities = [...versions.values()].flatMap((history) => inEffect(history, moment) ?? []);
  return {
    ...unversioned,
    lookups: inOrderOf(layout?.order.lookups ?? [], unversioned.lookups),
    messages: inOrderOf(layout?.order.messages ?? [], unversioned.messages),
    activities: inOrderOf(layout?.order.activities ?? [], activities),
  };
}

/** `from`, and each later date on which a stored version takes effect. */
export function momentsFrom(stored: ReadonlyMap<string, StoredType>, from: Date): Date[] {
  const versions = [...stored.values()].flatMap((itemType) => [...itemType.versions.values()].flat());
  const times = versions.map(({ effectiveAt }) => Math.max(effectiveAt.getTime(), from.getTime()));
  return [...new Set([from.getTime(), ...times])].map((time) => new Date(time));
}
