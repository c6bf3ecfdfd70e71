import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import type { Database } from '../db/database.js';
import { InvalidInputError } from '../errors.js';

const SHORTEST = 8;
const LONGEST = 1024;
const KEY_BYTES = 32;

interface Cost {
  ln: number;
  r: number;
  p: number;
}

/** 32 MB of memory, three times over. Each hash records its own cost, so this can be raised. */
const COST: Cost = { ln: 15, r: 8, p: 3 };
const STORED = /^\$scrypt\$ln=(\d+),r=(\d+),p=(\d+)\$([^$]+)\$([^$]+)$/;

export async function setPassword(db: Database, user: string, password: string | null): Promise<void> {
  if (password === null) {
    await db.rows(
      `with named as materialized (select routeslip.stored_name($1, true) as name),
         removed as (delete from routeslip.password using named where user_name = name)
       select from named`,
      [user],
    );
    return;
  }
  if (typeof password !== 'string' || [...password].length < SHORTEST || [...password].length > LONGEST) {
    throw new InvalidInputError('WF_INVALID_PASSWORD', `A password has from ${SHORTEST} to ${LONGEST} characters.`);
  }
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  await db.rows(
    `insert into routeslip.password (user_name, hash) values (routeslip.stored_name($1, true), $2)
     on conflict (user_name) do update set hash = excluded.hash, set_at = excluded.set_at`,
    [user, `$scrypt$ln=${COST.ln},r=${COST.r},p=${COST.p}$${salt.toString('base64')}$${key.toString('base64')}`],
  );
}

/** Takes as long for a user who is unknown, inactive or without a password, and gives false. */
export async function verifyPassword(db: Database, user: string, password: string): Promise<boolean> {
  if (typeof password !== 'string' || [...password].length > LONGEST) return false;
  const [stored] = await db.rows<{ hash: string }>(
    `select hash from routeslip.password join routeslip.active_role on name = user_name
     where name_key = routeslip.name_key($1)`,
    [user],
  );
  const [, ln = COST.ln, r = COST.r, p = COST.p, salt = '', key = ''] = STORED.exec(stored?.hash ?? '') ?? [];
  const given = await derive(password, Buffer.from(salt, 'base64'), { ln: Number(ln), r: Number(r), p: Number(p) });
  const expected = Buffer.from(key, 'base64');
  return expected.length === KEY_BYTES && timingSafeEqual(given, expected);
}

/** Normalized, because two keyboards may send an accented letter in two ways. */
function derive(password: string, salt: Buffer, { ln, r, p }: Cost): Promise<Buffer> {
  const options = { N: 2 ** ln, r, p, maxmem: 2 * 128 * r * 2 ** ln };
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, KEY_BYTES, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
