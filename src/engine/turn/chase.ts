import type { ProcessNode } from '../../definitions/model.js';
import type { Visit } from '../../interpreter/state.js';
import { chase, dueChases, nextChase, planChases } from '../../notifications/chase.js';
import { nextRepeat } from '../notice.js';
import { nodeSender } from '../responses.js';
import type { Step } from '../step.js';
import type { Progress } from './progress.js';

export function isChased({ remind, escalate }: ProcessNode): boolean {
  return remind !== undefined || escalate !== undefined;
}

/** A visit's alarm has gone off: reminds or escalates what is due, and sets the alarm for what comes next. */
export async function chaseAnswers(step: Step, progress: Progress, visit: Visit): Promise<void> {
  const { item, state } = progress;
  // After an outage the timeout may have passed too, and then there is nothing left to chase.
  if (visit.due !== undefined && visit.due <= item.now)
    return progress.give({ type: 'alarm', visit: visit.id, at: visit.due });

  const { remind, escalate } = item.plan.at(visit).node;
  // An attribute that is empty, or no longer declared, leaves it to the manager.
  const named = escalate?.to;
  const to = (named && 'attribute' in named ? item.attributes.find(named.attribute)?.value : named?.constant) ?? null;
  const sender = nodeSender(step, { item, plan: item.plan, state, place: visit });
  for (const due of await dueChases(step.db, item.id, visit.id, new Date(item.now))) {
    const { nid, reminders, escalations } = due;
    const [reminds, escalates] = [due.isReminderDue && !!remind, due.isEscalationDue && !!escalate];
    const wasEscalated = await chase(step.db, sender, nid, { reminds, escalates, to });
    // Whoever it has gone to is given as long as the first recipient before they are reminded.
    const remindersSent = wasEscalated ? 0 : reminders + 1;
    await planChases(step.db, nid, {
      remind: due.isReminderDue || wasEscalated ? [remindersSent, nextRepeat(item, remind, remindersSent)] : undefined,
      escalate: due.isEscalationDue ? [escalations + 1, nextRepeat(item, escalate, escalations + 1)] : undefined,
    });
  }
  progress.give({ type: 'alarm', visit: visit.id, at: (await nextChase(step.db, item.id, visit.id))?.getTime() });
}
