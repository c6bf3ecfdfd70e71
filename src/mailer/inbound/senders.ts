import type { Database } from '../../db/database.js';
import type { Unlocked } from './tickets.js';
import { UnclearReply } from './unclear.js';

export interface Sender {
  /** The user, if exactly one has the address, and otherwise `email:ADDRESS`. */
  responder: string;
  /** The user or role in whose language the reply is likely to be. */
  reader?: string;
  /** Whether the address is that of the role, of a member, or of a proxy of either. */
  isEntitled: boolean;
}

/** The address is `$1`. */
const HAS_ADDRESS = `strpos(lower(r.email), $1) > 0 and $1 = any (regexp_split_to_array(lower(r.email), '\\s*,\\s*'))`;

export async function identify(db: Database, address: string, { nid, recipient, asked }: Unlocked): Promise<Sender> {
  const holders = await db.rows<{ name: string; isUser: boolean; isEntitled: boolean }>(
    `select r.name, r.is_user as "isUser", routeslip.belongs_to(r.name, $2) or exists (
       select from routeslip.proxy p
       where p.proxy = r.name and routeslip.is_current(p.start_at, p.end_at) and routeslip.belongs_to(p.grantor, $2)
         and (p.item_types is null or n.message_type = any (p.item_types))
         and not (n.exclude_owner and routeslip.owns_item(p.grantor, n.item_id))) as "isEntitled"
     from routeslip.active_role r, routeslip.notification n where n.id = $3 and ${HAS_ADDRESS}`,
    [address, asked ?? recipient, nid],
  );
  const [user, ...others] = holders.filter(({ isUser }) => isUser);
  const entitled = holders.find(({ isEntitled }) => isEntitled);
  return {
    responder: user && others.length === 0 ? user.name : `email:${address}`,
    reader: entitled?.name,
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
