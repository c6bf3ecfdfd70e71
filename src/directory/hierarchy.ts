import { type Database, one } from '../db/database.js';
import { InvalidInputError, NotFoundError } from '../errors.js';
import type { Relationship, RelationshipQuery, Relationships } from './api.js';

const DIRECTIONS = ['SUPERIORS', 'SUBORDINATES', 'BOTH'];

export function addRelationship(db: Database, sub: string, superior: string, enabled = true): Promise<{ id: number }> {
  return one(db, 'select routeslip.relate_roles($1, $2, $3) as id', [sub, superior, enabled ?? true]);
}

export function expireRelationship(db: Database, sub: string, superior: string): Promise<{ id: number }> {
  return db.transaction(async (tx) => {
    const names = await one<{ sub: string; superior: string }>(
      tx,
      `select routeslip.stored_name($1, false) as sub, routeslip.stored_name($2, false) as superior,
         pg_advisory_xact_lock(hashtext('routeslip.hierarchy'))`,
      [sub, superior],
    );
    const [expired] = await tx.rows<{ id: number }>(
      'update routeslip.role_relationship set enabled = false where sub_name = $1 and super_name = $2 returning id',
      [names.sub, names.superior],
    );
    if (expired) return expired;
    throw new NotFoundError('WF_NO_RELATIONSHIP', `"${names.sub}" is not directly below "${names.superior}".`);
  });
}

export async function getRelationships(db: Database, query: RelationshipQuery, all: boolean): Promise<Relationships> {
  const direction = String(query.direction ?? 'BOTH').toUpperCase();
  if (!DIRECTIONS.includes(direction)) {
    throw new InvalidInputError('WFENG_INVALID_ARGUMENT', `"${query.direction}" is not a direction.`, {
      choices: DIRECTIONS,
    });
  }
  const { name } = await one<{ name: string }>(db, 'select routeslip.stored_name($1) as name', [query.name]);
  const walk = (from: string, to: string): Promise<Relationship[]> =>
    db.rows(
      `with recursive reached as (
         select * from routeslip.role_relationship where ${from} = $1 and (enabled or $2)
         union
         select next.* from reached
         join routeslip.role_relationship next on next.${from} = reached.${to} and (next.enabled or $2))
       select id, sub_name as "subName", super_name as "superName", enabled from reached order by id`,
      [name, all],
    );
  return {
    superiors: direction === 'SUBORDINATES' ? [] : await walk('sub_name', 'super_name'),
    subordinates: direction === 'SUPERIORS' ? [] : await walk('super_name', 'sub_name'),
  };
}
