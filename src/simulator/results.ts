import { type Activity, internalName, type ProcessNode } from '../definitions/model.js';
import { resultAttribute } from '../definitions/names.js';
import type { PlannedNode } from '../definitions/plan.js';
import type { Scope } from '../definitions/scope.js';
import { InvalidInputError } from '../errors.js';
import { ANY, DEFAULT, NO_RESULT, TIMEOUT } from '../interpreter/graph.js';

export interface Choice {
  code: string;
  meaning: string;
}

/** What a node's function, or whoever completes the node, can give. */
export interface Results {
  choices: Choice[];
  /** Whether no result at all is a proper answer. */
  mayBeEmpty: boolean;
}

/** The codes of the node's lookup, and any others for which it has a transition. */
export function resultsOf(
  scope: Scope,
  { node, activity }: { node: Pick<ProcessNode, 'transitions'>; activity: Activity },
): Results {
  const declared = scope.lookups.get(activity.result ?? '')?.codes ?? [];
  const drawn = new Set(node.transitions.map(({ result }) => result));
  const undeclared = [...drawn].filter(
    (result) => ![DEFAULT, ANY, TIMEOUT, NO_RESULT].includes(result) && !declared.some(({ code }) => code === result),
  );
  const choices = [
    ...declared.map(({ code, meaning }) => ({ code, meaning })),
    ...undeclared.map((code) => ({ code, meaning: code })),
  ];
  const hasPlainWayOut = declared.length === 0 && (drawn.has(DEFAULT) || drawn.has(ANY));
  return { choices, mayBeEmpty: choices.length === 0 || hasPlainWayOut || drawn.has(NO_RESULT) };
}

/** The codes that a person can answer a notification node with, or nothing if its message asks for no result. */
export function answersTo(scope: Scope, { activity }: Pick<PlannedNode, 'activity'>): string[] | undefined {
  const message = activity.kind === 'notification' ? scope.message(activity.message) : undefined;
  return scope.codes(message && resultAttribute(message)?.lookup);
}

/** Oracle's files give many a function a lookup of one code, which goes without saying. */
export function onlyCode({ choices, mayBeEmpty }: Results): string | undefined {
  return choices.length === 1 && !mayBeEmpty ? choices[0]?.code : undefined;
}

/** The code that was meant by a code or a meaning, in any case. The engine's own, such as #FORCE, always pass. */
export function chooseCode(label: string, results: Results, typed = ''): string | undefined {
  const { choices, mayBeEmpty } = results;
  const wanted = internalName(typed) || (onlyCode(results) ?? '');
  if (wanted.startsWith('#') || (!wanted && mayBeEmpty)) return wanted || undefined;
  const byMeaning = choices.filter(({ meaning }) => internalName(meaning) === wanted);
  const chosen = choices.find(({ code }) => code === wanted) ?? (byMeaning.length === 1 ? byMeaning[0] : undefined);
  if (chosen) return chosen.code;
  if (choices.length === 0) throw new InvalidInputError('WFENG_RESULT', `${label} gives no result, so not "${typed}".`);
  const problem = wanted ? `"${typed.slice(0, 80)}" is not a result of ${label}.` : `${label} needs a result.`;
  throw new InvalidInputError('WFENG_RESULT', problem, { choices: choices.map(({ code }) => code) });
}

const STATUS = /^(WAITING|DEFERRED|NOTIFIED)(:|$)|^(COMPLETE|ERROR):/;

/** What a function would return to give this. A lookup may have a code such as ERROR, and then the code is meant. */
export function resultString(label: string, results: Results, typed = ''): string {
  const isStatus = STATUS.test(typed) && !results.choices.some(({ code }) => code === typed);
  return isStatus ? typed : `COMPLETE:${chooseCode(label, results, typed) ?? ''}`;
}
