import type { DefinitionsApi } from '../definitions/api.js';
import type { DirectoryApi } from '../directory/api.js';
import type { NotificationsApi } from '../notifications/api.js';
import type { EngineApi } from './api.js';

/** One namespace for each of Oracle's packages. */
export interface Library {
  readonly engine: EngineApi;
  readonly notifications: NotificationsApi;
  readonly directory: DirectoryApi;
  readonly definitions: DefinitionsApi;
}
