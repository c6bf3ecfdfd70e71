import { setCurrentDetails, upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';
import { type Deadline, isOpen, itemStatus, nextDeadline, nextWork, placeOf } from '../../interpreter/queries.js';
import type { State, Visit } from '../../interpreter/state.js';
import type { StatusAnswer } from '../contract.js';
import { STATUS, searchAttributes } from '../search-attributes.js';
import type { Copy } from './copy.js';

/** Temporal refuses a summary of more than 400 bytes. */
const MOST_LABEL_CHARACTERS = 80;

export function shortLabel({ label }: { label: string }): string {
  return [...label].slice(0, MOST_LABEL_CHARACTERS).join('');
}

/** What the coming turn is expected to do: the function that is next, or else whatever asked for the turn. */
export function turnSummary({ state, turn }: Copy, news: { name: string; nid?: number } | undefined): string {
  const work = nextWork(state);
  if (work) {
    const label = shortLabel(placeOf(state, work));
    const mode = work.do === 'undo' ? 'CANCEL' : work.do === 'call' ? work.mode : 'RUN';
    return mode === 'RUN' ? label : `${label} (${mode.toLowerCase()})`;
  }
  if (turn === 0) return 'Start';
  if (news?.name === 'respond') {
    const asked = state.visits.find((visit) => visit.nid === news.nid && isOpen(visit));
    return asked ? `${shortLabel(asked)} answered` : 'Answered';
  }
  const deadline = news ? undefined : nextDeadline(state);
  if (deadline) return `${shortLabel(deadline.visit)} ${DEADLINES[deadline.type].turn}`;
  return NEWS.get(news?.name ?? '') ?? 'Go on';
}

const DEADLINES = {
  timeout: { timer: 'timeout', turn: 'timed out' },
  wake: { timer: 'waits', turn: 'goes on' },
  alarm: { timer: 'reminder or escalation', turn: 'reminds or escalates' },
};

const NEWS = new Map([
  ['completeActivity', 'Complete a node'],
  ['suspend', 'Suspend'],
  ['resume', 'Resume'],
  ['abort', 'Abort'],
  ['handleError', 'Retry or skip'],
]);

export function timerSummary({ type, visit }: Deadline): string {
  return `${shortLabel(visit)} ${DEADLINES[type].timer}`;
}

export function statusAnswer(state: State): StatusAnswer {
  const waiting = waitingVisits(state).map((visit) => {
    const { label, status, nid } = visit;
    return { label, status, nid, dueDate: dueDate(visit) };
  });
  return { ...itemStatus(state), waiting };
}

export function showDetails(state: State): void {
  const lines = waitingVisits(state).map((visit) => {
    const due = dueDate(visit);
    const facts = [WAITS_FOR[visit.status], visit.nid && `notification ${visit.nid}`, due && `until ${due}`];
    return `- \`${shortLabel(visit).replaceAll('`', "'")}\`: ${facts.filter(Boolean).join(', ')}`;
  });
  const { status, result } = itemStatus(state);
  setCurrentDetails([`**${status}**${result ? ` \`${result.replaceAll('`', "'")}\`` : ''}`, '', ...lines].join('\n'));
}

const WAITS_FOR: Partial<Record<Visit['status'], string>> = {
  NOTIFIED: 'waits for an answer',
  WAITING: 'waits for other branches or votes',
  DEFERRED: 'deferred',
  ERROR: 'failed, and waits to be retried or skipped',
  SUSPEND: 'suspended',
};

export function showInSearch(itemType: string, state: State): void {
  const { status } = itemStatus(state);
  if (workflowInfo().typedSearchAttributes.get(STATUS) === status) return;
  upsertSearchAttributes(searchAttributes(itemType, status));
}

function waitingVisits({ visits }: State): Visit[] {
  return visits.filter(({ status }) => status in WAITS_FOR);
}

function dueDate({ due, deferral }: Visit): string | undefined {
  const at = deferral?.until ?? due;
  return at === undefined ? undefined : new Date(at).toISOString();
}
