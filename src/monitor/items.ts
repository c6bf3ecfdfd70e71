import type { Database } from '../db/database.js';
import { idOf, requiredName, requiredText } from '../engine/calls/arguments.js';
import { ifGiven, validDate, wholeNumber } from '../engine/calls/filters.js';
import { InvalidInputError } from '../errors.js';
import { valuesToText } from '../values/normalize.js';
import type { ItemPage, ItemSearch, ItemSummary } from './api.js';

const USUAL_PAGE = 100;
const LARGEST_PAGE = 10_000;
const STATUSES = ['NOT_STARTED', 'ACTIVE', 'COMPLETE', 'ERROR', 'SUSPENDED'];

/** A condition on `routeslip.item i`, with `?` for its value. It does not apply if the value is undefined. */
type Filter = [condition: string, value: unknown];

const OPEN_NODES = `routeslip.named_status s
  where s.item_id = i.id and s.is_current and s.status <> 'COMPLETE' and s.node_id is not null`;

export async function findItems(db: Database, search: ItemSearch): Promise<ItemPage> {
  const limit = wholeNumber(search.limit ?? USUAL_PAGE, 'limit', LARGEST_PAGE);
  const filters = (await filtersOf(db, search)).filter(([, value]) => value !== undefined);
  const conditions = filters.map(([condition], index) => condition.replace('?', () => `$${index + 2}`));
  const rows = await db.rows<ItemSummary & { id: number }>(
    `select i.id, i.item_type as "itemType", i.item_key as "itemKey", i.status, i.result, root.name as process,
       root.version, i.user_key as "userKey", i.owner, i.begin_at as "beginDate", i.end_at as "endDate",
       case when p.id is not null then json_strip_nulls(
         json_build_object('itemType', p.item_type, 'itemKey', p.item_key, 'context', i.parent_context)) end as parent,
       array(select s.label from ${OPEN_NODES} and s.activity ->> 'kind' <> 'process' order by s.visit) as "waitingAt"
     from (select * from routeslip.item i where ${['true', ...conditions].join(' and ')} order by i.id desc limit $1) i
     join routeslip.activity root on root.id = i.process_id
     left join routeslip.item p on p.id = i.parent_id
     order by i.id desc`,
    [limit + 1, ...filters.map(([, value]) => value)],
  );
  return {
    items: rows.slice(0, limit).map(({ id: _id, ...item }) => item),
    next: rows.length > limit ? String(rows[limit - 1]?.id) : null,
  };
}

async function filtersOf(db: Database, search: ItemSearch): Promise<Filter[]> {
  const itemType = ifGiven(search.itemType, 'itemType', requiredName);
  if (itemType) await db.rows('select routeslip.item_type_named($1)', [itemType]);
  const attributes = Object.entries(valuesToText(search.attributes ?? {}));
  return [
    ['i.item_type = ?', itemType],
    ['i.item_key like ?', ifGiven(search.itemKey, 'itemKey', likePattern)],
    ['i.user_key like ?', ifGiven(search.userKey, 'userKey', likePattern)],
    ['i.status = any (?)', ifGiven(search.status, 'status', statuses)],
    ['routeslip.name_key(i.owner) = routeslip.name_key(?)', ifGiven(search.owner, 'owner', requiredText)],
    ['i.begin_at >= ?', ifGiven(search.beganFrom, 'beganFrom', validDate)],
    ['i.begin_at < ?', ifGiven(search.beganBefore, 'beganBefore', validDate)],
    ['i.end_at >= ?', ifGiven(search.endedFrom, 'endedFrom', validDate)],
    ['i.end_at < ?', ifGiven(search.endedBefore, 'endedBefore', validDate)],
    [
      `i.end_at is null and exists (select from ${OPEN_NODES} and ? in (s.label, s.process || ':' || s.label))`,
      ifGiven(search.waitingAt, 'waitingAt', requiredName),
    ],
    ['i.parent_id = ?', search.parent ? await idOf(db, search.parent) : undefined],
    ['i.id < ?', ifGiven(search.cursor, 'cursor', cursor)],
    ...attributes.map((attribute): Filter => ['routeslip.has_value(i.id, i.item_type, ?)', attribute]),
  ];
}

function likePattern(value: unknown, name: string): string {
  return requiredText(value, name)
    .replace(/[\\%_]/g, '\\$&')
    .replaceAll('*', '%');
}

function statuses(value: unknown, name: string): string[] {
  const given = [value].flat().map((status) => requiredName(status, name));
  const unknown = given.find((status) => !STATUSES.includes(status));
  if (!unknown) return given;
  throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `"${unknown}" is no status of an item.`, { choices: STATUSES });
}

function cursor(value: unknown): string {
  if (/^\d{1,16}$/.test(String(value))) return String(value);
  throw new InvalidInputError('WFENG_INVALID_ARGUMENT', 'The cursor must be the `next` of an earlier page.');
}
