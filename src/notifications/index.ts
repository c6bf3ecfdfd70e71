import type { Database } from '../db/database.js';
import type { NotificationsApi } from './api.js';
import { describeNotification, renderBody, worklist } from './read.js';
import { close, respond, type SenderOf } from './respond.js';

export function notificationsApi(db: Database, senderOf: SenderOf): NotificationsApi {
  return {
    worklist: async ({ user, limit, before }) => worklist(db, user, limit, before),
    getInfo: async ({ nid }) => describeNotification(db, nid),
    getBody: async ({ nid, displayType = 'text/plain' }) => renderBody(db, nid, displayType),
    respond: async (request) => respond(db, request, senderOf),
    close: async ({ nid, responder }) => close(db, nid, responder),
  };
}
