import { builtInItemTypes } from '../../src/definitions/built-ins.js';
import { check } from '../../src/definitions/check.js';
import { compilePlan } from '../../src/definitions/plan.js';
import { resolveCommand } from '../../src/interpreter/commands.js';
import { itemStatus, nextDeadline, nextTask, nextWork, placeOf } from '../../src/interpreter/queries.js';
import { NOT_STARTED, RULES_VERSION } from '../../src/interpreter/state.js';
import { transition } from '../../src/interpreter/transition.js';

const HOUR = 3_600_000;

/** Drives the pure interpreter, keeping what PostgreSQL would: a row for each visit, and the open notifications. */
export class Walk {
  state = NOT_STARTED;
  now = 0;
  /** Function calls and sendings, as `LABEL` or `LABEL:MODE`. */
  calls = [];
  rows = new Map();
  openNotifications = new Map();
  failures = [];

  /** `answer(label, mode, kind)` gives each outcome. */
  constructor(plan, answer, { stepLimit = 1000 } = {}) {
    this.plan = plan;
    this.answer = answer;
    this.give({ type: 'rules', rules: { version: RULES_VERSION, stepLimit } });
  }

  give(input) {
    const { state, effects } = transition(this.plan.graph, this.state, input);
    this.state = state;
    for (const { type, visit, cancelled, cause } of effects) {
      if (type === 'status') this.rows.set(visit.id, visit);
      if (type === 'cleared') this.rows.delete(visit.id);
      if (type === 'failed') this.failures.push(`${visit.label}: ${cause}`);
      const asks = this.openNotifications.get(visit.id)?.needsResponse;
      if (cancelled || (asks && (type === 'closed' || type === 'cleared'))) this.openNotifications.delete(visit.id);
    }
    return this;
  }

  /** Does one piece of work, or follows transitions. False when nothing is ready. */
  step() {
    const work = nextWork(this.state);
    if (work) this.give(this.#perform(work));
    this.give({ type: 'advance', now: this.now });
    return nextTask(this.state) !== undefined;
  }

  run() {
    while (this.step());
    return this;
  }

  /** Gives a command and follows no transition. Returns the refusal's code, if it was refused. */
  offer(command) {
    const past = [...this.rows.values()].filter(({ status }) => status === 'COMPLETE');
    const resolution = resolveCommand({ ...this.plan, state: this.state, past }, command);
    if (resolution.refusal) return resolution.refusal.code;
    this.give(resolution.input);
    return undefined;
  }

  command(command) {
    const refusal = this.offer(command);
    if (refusal) throw new Error(refusal);
    return this.give({ type: 'advance', now: this.now }).run();
  }

  respond(label, result) {
    const { id, nid } = this.visit(label);
    return this.command({ type: 'respond', visit: id, nid, result });
  }

  complete = (activity, result = undefined) => this.command({ type: 'completeActivity', activity, result });
  retry = (activity) => this.command({ type: 'handleError', activity, command: 'RETRY' });
  skip = (activity, result = undefined) => this.command({ type: 'handleError', activity, command: 'SKIP', result });

  /** Moves the clock to the next deadline, and takes it. */
  passDeadline() {
    const { type, visit, at } = nextDeadline(this.state);
    this.now = Math.max(this.now, at);
    return this.give({ type, visit: visit.id }).run();
  }

  visit(label) {
    return [...this.rows.values()].findLast((row) => row.label === label);
  }

  get status() {
    return itemStatus(this.state);
  }

  /** `{ LABEL: 'STATUS' or 'STATUS:RESULT' }`. */
  get nodes() {
    const shown = ({ status, result }) => (result && result !== '#NULL' ? `${status}:${result}` : status);
    return Object.fromEntries([...this.rows.values()].map((row) => [row.label, shown(row)]));
  }

  get notifications() {
    return [...this.openNotifications.values()].map(({ label }) => label);
  }

  #perform(work) {
    const { id, label, within } = placeOf(this.state, work);
    if (work.do === 'arm')
      return { type: 'armed', due: this.now + (this.plan.at?.({ within, label }).node.timeout.ms ?? HOUR) };
    const mode = work.do === 'undo' ? 'CANCEL' : (work.mode ?? 'SEND');
    if (mode !== 'RETRY' || this.showsRetry)
      this.calls.push(mode === 'RUN' || mode === 'SEND' ? label : `${label}:${mode}`);
    const outcome = this.answer(label, mode);
    if (mode === 'SEND' && outcome.status !== 'ERROR') {
      this.openNotifications.set(id, { label, needsResponse: outcome.status === 'NOTIFIED' });
      return { type: 'done', outcome: { ...outcome, nid: id } };
    }
    return { type: 'done', outcome };
  }
}

const MESSAGES = `messages:
  ASK: { subject: Ask, result: WFSTD_APPROVAL }
  FYI: { subject: Tell }
`;

/**
 * Starts process MAIN, made of these YAML nodes, and runs it until it waits. `script` gives the results of functions
 * by `LABEL` or `LABEL:MODE`: a code or an outcome, or a list of them that is used up call by call. A node whose label
 * begins with TELL sends an FYI.
 */
export async function walk(nodes, script = {}, { processes = '', start = {}, ...options } = {}) {
  const indented = (text, by) => text.replace(/^\n/, '').replace(/^/gm, ' '.repeat(by));
  const text = `itemType: T\n${MESSAGES}processes:\n  MAIN:\n    nodes:\n${indented(nodes, 2)}\n${processes}`;
  const { itemTypes, problems } = await check({ sources: [{ name: 't.yaml', text }] });
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
  const plan = await compilePlan({ itemType: 'T', name: 'MAIN' }, async ({ itemType, name }) => {
    const { activities } = [...itemTypes, ...builtInItemTypes()].find((type) => type.name === itemType);
    return { id: 0, nodeIds: [], activity: activities.find((activity) => activity.name === name) };
  });

  function answer(label, mode) {
    const scripted =
      script[mode === 'RUN' || mode === 'SEND' ? `${label}${mode === 'SEND' ? ':SEND' : ''}` : `${label}:${mode}`];
    const next = Array.isArray(scripted) ? scripted.shift() : scripted;
    if (typeof next === 'object') return next;
    return mode === 'SEND' && !label.startsWith('TELL') ? { status: 'NOTIFIED' } : { status: 'COMPLETE', result: next };
  }
  return new Walk(plan, answer, options).command({ type: 'start', ...start });
}

export const FAILS = { status: 'ERROR', result: '#EXCEPTION' };
