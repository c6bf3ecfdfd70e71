import type { Database } from '../db/database.js';
import type { MonitorApi } from './api.js';
import { readHistory } from './history.js';
import { findItems } from './items.js';

export function monitorApi(db: Database): MonitorApi {
  return {
    items: (search) => findItems(db, search ?? {}),
    history: (item) => readHistory(db, item),
  };
}
