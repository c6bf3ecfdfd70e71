import { type Database, one } from '../../db/database.js';
import { RefusedError } from '../../errors.js';
import type { LdapOutcome } from '../api.js';

/** So many may go at once, unless they are most of a small directory. */
const ALWAYS_ALLOWED = 10;

type Held = Record<'users' | 'roles' | 'addresses' | 'managers' | 'memberships', number>;

/** Notes what LDAP has given so far, in the table `before_ldap`. */
export async function noteHeld(tx: Database): Promise<Held> {
  await tx.rows(`
    create temporary table before_ldap as
      select orig_system_id as id, is_user, email, manager from routeslip.role
      where orig_system = 'LDAP' and status <> 'INACTIVE';
    analyze before_ldap`);
  return one(
    tx,
    `select count(*) filter (where is_user) as users, count(*) filter (where not is_user) as roles,
       count(email) as addresses, count(manager) as managers,
       (select count(*) from routeslip.membership where orig_system = 'LDAP') as memberships
     from before_ldap`,
  );
}

/** A wrong filter, or an account that may suddenly read less, looks just like everybody leaving. */
export async function refuseGreatLoss(tx: Database, held: Held, outcome: LdapOutcome, percent: number): Promise<void> {
  const { anyActive, ...cleared } = await one<Pick<Held, 'addresses' | 'managers'> & { anyActive: boolean }>(
    tx,
    `select count(b.email) filter (where r.email is null) as addresses,
       count(b.manager) filter (where r.manager is null) as managers,
       exists (select from routeslip.role where orig_system = 'LDAP' and is_user and status <> 'INACTIVE') as "anyActive"
     from before_ldap b
     join routeslip.role r on (r.orig_system, r.orig_system_id, r.is_user) = ('LDAP', b.id, b.is_user)`,
  );
  await tx.rows('drop table before_ldap');
  if (!anyActive) {
    const [first] = outcome.problems;
    const example = first ? ` For one, ${first.dn}: ${first.message}` : '';
    throw new RefusedError(
      'WF_LDAP_LOSS',
      `Nothing was changed: the answer leaves no active user from LDAP.${example}`,
    );
  }
  const losses = [
    ['users', outcome.usersDeactivated],
    ['roles', outcome.rolesDeactivated],
    ['addresses', cleared.addresses],
    ['managers', cleared.managers],
    ['memberships', outcome.membershipsRemoved],
  ] as const;
  const great = losses.filter(([kind, lost]) => isGreat(lost, held[kind], percent));
  if (great.length === 0) return;
  const described = great.map(([kind, lost]) => `${lost} of ${held[kind]} ${kind}`).join(', ');
  throw new RefusedError(
    'WF_LDAP_LOSS',
    `Nothing was changed: the answer would take away ${described}, and the limit is ${percent}%. ` +
      'If that is right, run `routeslip directory ldap sync --force` once.',
  );
}

function isGreat(lost: number, held: number, percent: number): boolean {
  const isFew = lost <= Math.min(ALWAYS_ALLOWED, Math.max(1, held / 2));
  return !isFew && Math.min(lost, held) * 100 > held * percent;
}
