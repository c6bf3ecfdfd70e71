import type { Database } from '../../db/database.js';
import type { Unlocked } from './tickets.js';
import { UnclearReply } from './unclear.js';

export interface Sender {
  /** The user, if exactly one has the address, and otherwise `email:ADDRESS`. */
  responder: string;
  /** The user or role in whose language the reply is likely to be. */
  reader?: string;
  /** The names with which they may sign. */
  names: string;
  /** Whether the address is that of the role or of a member. A proxy is sent no mail, and answers none. */
  isEntitled: boolean;
}

/** The address is `$1`. */
const HAS_ADDRESS = `strpos(lower(r.email), $1) > 0 and $1 = any (regexp_split_to_array(lower(r.email), '\\s*,\\s*'))`;

export async function identify(db: Database, address: string, { recipient, asked }: Unlocked): Promise<Sender> {
  const holders = await db.rows<{ name: string; displayName: string; isUser: boolean; isEntitled: boolean }>(
    `select r.name, r.display_name as "displayName", r.is_user as "isUser", routeslip.belongs_to(r.name, $2) as "isEntitled"
     from routeslip.active_role r where ${HAS_ADDRESS}`,
    [address, asked ?? recipient],
  );
  const [user, ...others] = holders.filter(({ isUser }) => isUser);
  const entitled = holders.find(({ isEntitled }) => isEntitled);
  return {
    responder: user && others.length === 0 ? user.name : `email:${address}`,
    reader: entitled?.name,
    names: holders.map(({ name, displayName }) => `${name} ${displayName}`).join(' '),
    isEntitled: entitled !== undefined,
  };
}

/** Whom a reply asks for information: by name, or else by an address or a display name that only one has. */
export async function roleCalled(db: Database, typed: string): Promise<string> {
  const text = (/<([^<>]+)>$/.exec(typed)?.[1] ?? typed).toLowerCase();
  const [best, next] = await db.rows<{ name: string; isName: boolean }>(
    `select name, name_key = routeslip.name_key($1) as "isName" from routeslip.active_role r
     where routeslip.name_key($1) in (name_key, routeslip.name_key(display_name)) or ${HAS_ADDRESS}
     order by 2 desc limit 2`,
    [text],
  );
  if (best && (best.isName || !next)) return best.name;
  const problem = best ? 'More than one person goes by that' : 'We know nobody by that';
  throw new UnclearReply(`${problem}. Please give the user name or the address of whom you ask.`, typed);
}
