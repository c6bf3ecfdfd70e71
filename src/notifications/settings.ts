import { type Database, one } from '../db/database.js';
import { oneOf } from './arguments.js';
import type { NotificationSettings } from './types.js';

const SETTINGS = 'reassign_mode as "reassignMode", trust_store as "trustStore"';

export function getSettings(db: Database): Promise<NotificationSettings> {
  return one(db, `select ${SETTINGS} from routeslip.notification_settings`);
}

export async function setSettings(db: Database, changes: Partial<NotificationSettings>): Promise<NotificationSettings> {
  const { reassignMode, trustStore } = changes;
  if (reassignMode !== undefined) oneOf(reassignMode, 'reassignMode', ['both', 'delegate', 'transfer']);
  if (trustStore !== undefined) (await import('./signatures/x509.js')).readTrustStore(String(trustStore));
  return one(
    db,
    `update routeslip.notification_settings
     set reassign_mode = coalesce($1, reassign_mode), trust_store = coalesce($2, trust_store) returning ${SETTINGS}`,
    [reassignMode, trustStore],
  );
}
