import type { Database } from '../db/database.js';
import type { NotificationsApi } from './api.js';
import type { ContentApi } from './content/api.js';
import { describeNotification, worklist } from './read.js';
import { close, respond, type SenderOf } from './respond.js';

export function notificationsApi(db: Database, senderOf: SenderOf): Omit<NotificationsApi, keyof ContentApi> {
  return {
    worklist: async ({ user, limit, before }) => worklist(db, user, limit, before),
    getInfo: async ({ nid }) => describeNotification(db, nid),
    respond: async (request) => respond(db, request, senderOf),
    close: async ({ nid, responder }) => close(db, nid, responder),
  };
}
