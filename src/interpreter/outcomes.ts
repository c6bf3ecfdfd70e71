import type { Draft } from './draft.js';
import { isPastStepLimit, stopEndlessLoop } from './enter.js';
import { TIMEOUT } from './graph.js';
import type { Outcome, Report } from './input.js';
import { complete, fail } from './leave.js';
import { nextWork } from './queries.js';
import type { Call, Send, Undo, Visit } from './state.js';

/** Takes the driver's answer to the work that was next. */
export function takeReport(draft: Draft, report: Report): void {
  const work = nextWork(draft.state);
  draft.dropTasks((task) => task === work);
  if (report.type === 'armed' && work?.do === 'arm') {
    if (report.due !== undefined) draft.update(draft.visit(work.visit), { due: report.due });
  } else if (report.type === 'done' && work?.do === 'arm' && report.outcome.status === 'ERROR') {
    draft.dropTasks(({ scope }) => scope === work.visit);
    fail(draft, draft.visit(work.visit), report.outcome.result, 'reported');
  } else if (report.type === 'defer' && work?.do === 'call') {
    draft.update(draft.visit(work.visit), { status: 'DEFERRED', deferral: { lane: report.lane, task: work } });
  } else if (report.type === 'done' && work?.do === 'undo') {
    takeCancellation(draft, work, report.outcome);
  } else if (report.type === 'done' && (work?.do === 'call' || work?.do === 'send')) {
    takeOutcome(draft, work, report.outcome);
  } else {
    throw new Error(`"${report.type}" is no answer to ${JSON.stringify(work ?? 'an empty agenda')}.`);
  }
}

export function takeBackgroundOutcome(draft: Draft, { deferral, label }: Visit, outcome: Outcome): void {
  if (deferral?.task.do !== 'call') throw new Error(`${label} is not deferred.`);
  takeOutcome(draft, deferral.task, outcome);
}

function takeOutcome(draft: Draft, work: Call | Send, outcome: Outcome): void {
  const visit = draft.visit(work.visit);
  const call = work.do === 'call' ? work : undefined;
  if (call?.mode === 'RETRY' && outcome.status !== 'ERROR') return;

  const willRetry = outcome.status === 'DEFERRED' && outcome.failed;
  if (call?.mode === 'TIMEOUT' && outcome.status !== 'COMPLETE') visit.due = undefined;
  if (!willRetry && call?.mode !== 'RETRY') visit.runs = (visit.runs ?? 0) + 1;
  visit.failures = willRetry ? (visit.failures ?? 0) + 1 : undefined;
  visit.deferral = undefined;

  switch (outcome.status) {
    case 'COMPLETE':
      complete(draft, visit, outcome.result ?? call?.result);
      break;
    case 'ERROR':
      fail(draft, visit, outcome.result, 'reported');
      break;
    case 'WAITING':
      draft.update(visit, { status: 'WAITING' });
      break;
    case 'NOTIFIED':
      draft.update(visit, { status: 'NOTIFIED', nid: outcome.nid ?? visit.nid });
      break;
    case 'DEFERRED': {
      if (!call) throw new Error(`Sending ${visit.label} cannot be deferred.`);
      const { lane, until } = outcome;
      if (isPastStepLimit(draft)) stopEndlessLoop(draft, visit);
      else draft.update(visit, { status: 'DEFERRED', deferral: { lane, until, task: call } });
    }
  }
}

/** A failed cancellation halts the node that waited for it. Retrying that node takes up the rest. */
function takeCancellation(draft: Draft, undo: Undo, outcome: Outcome): void {
  if (outcome.status !== 'ERROR' || undo.visit === undefined) return;
  const visit = draft.visit(undo.visit);
  const rest = draft.state.agenda.filter((task): task is Undo => task.do === 'undo' && task.visit === visit.id);
  visit.undo = [undo, ...rest].map(({ target }) => target);
  fail(draft, visit, outcome.result, 'reported');
}

export function respond(draft: Draft, visit: Visit, result: string | undefined): void {
  if (draft.node(visit).hook) {
    draft.dropTasks((task) => task.visit === visit.id && task.do === 'call' && task.mode === 'TIMEOUT');
    if (visit.deferral) draft.update(visit, { status: 'WAITING', deferral: undefined });
    draft.doNext({ do: 'call', scope: visit.parent, visit: visit.id, mode: 'RUN', result, answered: true });
  } else {
    complete(draft, visit, result);
  }
}

export function timeOut(draft: Draft, visit: Visit): void {
  if (draft.node(visit).hook && !visit.deferral) {
    draft.doNext({ do: 'call', scope: visit.parent, visit: visit.id, mode: 'TIMEOUT', result: TIMEOUT });
  } else {
    complete(draft, visit, TIMEOUT);
  }
}

/** A deferred node's time has come, or `background()` has let it go. */
export function goOn(draft: Draft, visit: Visit, { released }: { released: boolean }): void {
  if (!visit.deferral) throw new Error(`${visit.label} is not deferred.`);
  const { lane, task } = visit.deferral;
  if (lane === 'turn' || task.do === 'begin') {
    draft.update(visit, { status: 'ACTIVE', deferral: undefined });
    draft.doNext(task);
  } else {
    draft.update(visit, { deferral: { lane: released ? 'background' : lane, task } });
  }
}
