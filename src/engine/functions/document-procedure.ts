import type { Database } from '../../db/database.js';
import type { DocumentContent } from '../../notifications/content/api.js';
import type { DocumentCall } from '../../notifications/content/documents.js';

/**
 * A document's name is an attribute's value, which a user may have chosen. So only a routine that was plainly written to
 * be a document is found, and the statement is made of the catalogue's names, never of the value.
 */
const FIND = `
  select case p.prokind when 'p' then 'call ' else 'select * from ' end || format('%I.%I(%s)', n.nspname, p.proname, (
    select string_agg((array['$1', '$2', 'null', 'null'])[place] || '::' || format_type(type, null), ', ' order by place)
    from unnest(p.proallargtypes, p.proargmodes) with ordinality as argument(type, mode, place)
    where p.prokind = 'p' or mode <> 'o')) as statement
  from routeslip.procedure_places($1) home
  join pg_namespace n on routeslip.name_key(n.nspname::text) = routeslip.name_key(home.schema)
  join pg_proc p on p.pronamespace = n.oid and p.proname = any (array[home.name, lower(home.name), upper(home.name)]::name[])
  where p.prokind in ('p', 'f') and not p.proretset
    and array_to_string(p.proargmodes, '') ~ '^ii[bo][bo]$'
    and p.proargnames[2] ~* 'disp(lay)?_?type$'
    and array[p.proallargtypes[1], p.proallargtypes[2], p.proallargtypes[4]] <@ '{text,varchar}'::regtype[]::oid[]
    and p.proallargtypes[3] = any ('{text,varchar,bytea}'::regtype[]::oid[])
  order by home.rank, (p.proallargtypes[3] = 'bytea'::regtype) = $2 desc, p.oid limit 1`;

/** Nothing, if the database has no such document. */
export async function callDocumentProcedure(
  db: Database,
  { name, scheme, id, displayType }: DocumentCall,
): Promise<DocumentContent | undefined> {
  const [found] = await db.rows<{ statement: string }>(FIND, [name, scheme === 'plsqlblob']);
  if (!found) return undefined;
  const [row = {}] = await db.rows<Record<string, string | Buffer | null>>(found.statement, [id, displayType]);
  const [content, contentType] = Object.values(row);
  const asked = typeof content === 'string' ? displayType : null;
  return { content: content ?? '', contentType: contentType?.toString() || (asked ?? undefined) };
}
