import { ActivityFailure, ApplicationFailure, proxyLocalActivities } from '@temporalio/workflow';
import type { Activities } from '../contract.js';

/** `summary` labels the activity in Temporal's Web UI. */
export function local(summary: string): Activities {
  return proxyLocalActivities<Activities>({
    summary,
    startToCloseTimeout: '15 minutes',
    retry: { initialInterval: '100 ms', maximumAttempts: 4 },
  });
}

/** A failure that another try cannot mend. */
export function refusalIn(error: unknown): ApplicationFailure | undefined {
  const failure = error instanceof ActivityFailure ? error.cause : error;
  return failure instanceof ApplicationFailure && failure.nonRetryable ? failure : undefined;
}

const LONGEST_PAUSE_MS = 10_000;

/** Local retries are few. The workflow then pauses on a timer, so that it can continue as new during an outage. */
export function pauseMs(failures: number): number {
  return Math.min(500 * 2 ** failures, LONGEST_PAUSE_MS);
}
