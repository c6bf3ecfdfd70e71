import type { Database } from '../db/database.js';

/** Each cycle of managers, as the names round it. Only someone who has a manager and is one can be part of a cycle. */
export async function managerCycles(db: Database): Promise<string[][]> {
  const links = await db.rows<{ name: string; manager: string }>(
    `select name, manager from routeslip.role r
     where manager is not null and exists (select from routeslip.role where manager = r.name)
     order by name_key`,
  );
  const unvisited = new Map(links.map(({ name, manager }) => [name, manager]));
  const cycles: string[][] = [];
  for (const first of unvisited.keys()) {
    const path: string[] = [];
    let name = first;
    for (let above = unvisited.get(name); above !== undefined; above = unvisited.get(name)) {
      unvisited.delete(name);
      path.push(name);
      name = above;
    }
    if (path.includes(name)) cycles.push(path.slice(path.indexOf(name)));
  }
  return cycles;
}

const MOST_NAMES_SHOWN = 20;

export function describeCycle(names: string[]): string {
  const shown = names.length > MOST_NAMES_SHOWN ? [...names.slice(0, MOST_NAMES_SHOWN), '...'] : names;
  return `The managers would form a cycle: ${[...shown, names[0]].join(' > ')}.`;
}
