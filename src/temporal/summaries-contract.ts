export const SUMMARIES_WORKFLOW_TYPE = 'routeslipSummaries';

export interface SummaryActivities {
  queueSummaries(): Promise<{ queued: number }>;
}
