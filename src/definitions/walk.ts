import type { Path } from './finding.js';
import type { ValueSource } from './model.js';
import {
  type Activity,
  type ItemType,
  isReference,
  type Process,
  type ProcessNode,
  type Transition,
  type Typed,
} from './model.js';
import { byName, type Scope } from './scope.js';

export function* processesOf({ activities }: ItemType): Generator<{ process: Process; path: Path }> {
  for (const [index, process] of activities.entries()) {
    if (process.kind === 'process') yield { process, path: ['activities', index] };
  }
}

export function* nodesOf(itemType: ItemType): Generator<{ node: ProcessNode; process: Process; path: Path }> {
  for (const { process, path } of processesOf(itemType)) {
    for (const [index, node] of process.nodes.entries()) yield { node, process, path: [...path, 'nodes', index] };
  }
}

/** Those that nodes define in place too. */
export function* activitiesOf(itemType: ItemType): Generator<{ activity: Activity; path: Path }> {
  for (const [index, activity] of itemType.activities.entries()) yield { activity, path: ['activities', index] };
  for (const { node, path } of nodesOf(itemType)) {
    if (!isReference(node.activity)) yield { activity: node.activity, path: [...path, 'activity'] };
  }
}

export interface Slot {
  typed: Typed;
  value: ValueSource | undefined;
  /** The path of the value. */
  path: Path;
  /** The path of the declaration, unless this only gives a value to something that is declared elsewhere. */
  declaredAt?: Path;
}

/** Every place in an item type where something typed is declared or given a value. */
export function* slotsOf(scope: Scope): Generator<Slot> {
  const declared = (typed: Typed, value: Slot['value'], at: Path, field: string): Slot => ({
    typed,
    value,
    path: [...at, field],
    declaredAt: at,
  });
  for (const [index, attribute] of scope.own.attributes.entries()) {
    const value = attribute.default === undefined ? undefined : { constant: attribute.default };
    yield declared(attribute, value, ['attributes', index], 'default');
  }
  for (const [message, { attributes }] of scope.own.messages.entries()) {
    for (const [index, attribute] of attributes.entries()) {
      yield declared(attribute, attribute.value, ['messages', message, 'attributes', index], 'value');
    }
  }
  for (const { activity, path } of activitiesOf(scope.own)) {
    for (const [index, parameter] of activity.parameters.entries()) {
      yield declared(parameter, parameter.default, [...path, 'parameters', index], 'default');
    }
  }
  for (const { node, path } of nodesOf(scope.own)) {
    const parameters = byName(scope.activity(node.activity)?.parameters ?? []);
    for (const [index, { name, value }] of node.values.entries()) {
      const typed = parameters.get(name) ?? { name, displayName: name, type: 'text' };
      yield { typed, value, path: [...path, 'values', index, 'value'] };
    }
  }
}

/** The value that a node gives a parameter, or else the parameter's default. */
export function parameterValue(node: ProcessNode, activity: Activity, parameter: string): ValueSource | undefined {
  const given = node.values.find(({ name }) => name === parameter);
  return given?.value ?? activity.parameters.find(({ name }) => name === parameter)?.default;
}

export function constantOf(value: ValueSource | undefined): string | undefined {
  return value && 'constant' in value ? value.constant : undefined;
}

/** `WAIT` for an activity that runs `WF_STANDARD.WAIT`, whatever the activity is called. */
export function standardFunction(activity: Activity | undefined): string | undefined {
  const name = activity && 'function' in activity ? activity.function : undefined;
  return /^WF_STANDARD\.(.+)$/.exec(name?.toUpperCase() ?? '')?.[1];
}

/** Transitions with the same result come together, as they do in YAML. */
export function groupedByResult(transitions: readonly Transition[]): Map<string, Transition[]> {
  const groups = new Map<string, Transition[]>();
  for (const each of transitions) {
    const group = groups.get(each.result) ?? [];
    groups.set(each.result, group);
    group.push(each);
  }
  return groups;
}
