import type { PurgeReport, ScheduledPurge } from '../purge/api.js';
import type { BatchRequest } from '../purge/batches.js';
import type { Batch, Stage } from '../purge/report.js';
import type { Scope } from '../purge/scope.js';

export const PURGE_WORKFLOW_TYPE = 'routeslipPurge';

/** How far a purge has come. It is handed on when the workflow continues as new. */
export interface PurgeProgress {
  scope: Scope;
  /** The one under way first. */
  stages: Stage[];
  after: number;
  report: PurgeReport;
}

export interface PurgeActivities {
  readPurgeScope(request: ScheduledPurge): Promise<Scope>;
  purgeBatch(request: BatchRequest): Promise<Batch>;
}
