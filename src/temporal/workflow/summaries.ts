import { proxyLocalActivities } from '@temporalio/workflow';
import type { SummaryActivities } from '../summaries-contract.js';

const { queueSummaries } = proxyLocalActivities<SummaryActivities>({
  startToCloseTimeout: '5 minutes',
  retry: { maximumAttempts: 12 },
});

/** One run of the schedule of mailed summaries. */
export function routeslipSummaries(): Promise<{ queued: number }> {
  return queueSummaries();
}
