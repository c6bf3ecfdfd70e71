import { continueAsNew, proxyLocalActivities } from '@temporalio/workflow';
import type { PurgeReport, ScheduledPurge } from '../../purge/api.js';
import { NOTHING, stagesOf, withBatch } from '../../purge/report.js';
import type { PurgeActivities, PurgeProgress } from '../purge-contract.js';

const BATCHES_PER_RUN = 200;

// Local, so that any worker runs them. A purge that fails for good is taken up by the schedule's next.
const { readPurgeScope, purgeBatch } = proxyLocalActivities<PurgeActivities>({
  startToCloseTimeout: '15 minutes',
  retry: { maximumAttempts: 8 },
});

/** One run of a purge schedule. */
export async function routeslipPurge(request: ScheduledPurge = {}, progress?: PurgeProgress): Promise<PurgeReport> {
  const scope = progress?.scope ?? (await readPurgeScope(request));
  let { stages, after, report } = progress ?? { stages: stagesOf(request), after: 0, report: NOTHING };
  for (let batches = 0; stages[0]; batches++) {
    if (batches === BATCHES_PER_RUN)
      await continueAsNew<typeof routeslipPurge>(request, { scope, stages, after, report });
    const batch = await purgeBatch({ stage: stages[0], scope, after });
    report = withBatch(report, batch);
    after = batch.after ?? 0;
    if (batch.after === undefined) stages = stages.slice(1);
  }
  return report;
}
