import { ActivityFailure, ApplicationFailure, scheduleLocalActivity } from '@temporalio/workflow';
import type { Activities } from '../contract.js';

/**
 * Runs one of our activities under a label. The Web UI's timeline shows a local activity's type and not its summary,
 * so the label is both, and the worker's default activity finds the function by the first argument.
 */
export function local<Name extends keyof Activities>(
  label: string,
  name: Name,
  request: Parameters<Activities[Name]>[0],
): Promise<Awaited<ReturnType<Activities[Name]>>> {
  return scheduleLocalActivity(label, [name, request], {
    summary: label,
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
