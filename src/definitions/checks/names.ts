import { error, type Finding, oddity, type Path, quoted } from '../finding.js';
import { figure, LIMITS } from '../limits.js';
import type { Scope } from '../scope.js';
import { activitiesOf, nodesOf, processesOf } from '../walk.js';

const CONTROL = /\p{Cc}/u;

export function* checkNames({ own, lookupOwners }: Scope): Generator<Finding> {
  if (/[/:]/.test(own.name)) {
    yield error(['name'], `Item type ${quoted(own.name)} has a slash or a colon in its name.`, 'Use an underscore.');
  }
  yield* checkName(own.name, ['name']);
  yield* checkList('attributes', own.attributes.map(nameOf), ['attributes']);
  yield* checkList('messages', own.messages.map(nameOf), ['messages']);
  yield* checkList('activities or processes', own.activities.map(nameOf), ['activities']);
  yield* checkList('lookups', own.lookups.map(nameOf), ['lookups']);
  for (const [index, { name, codes }] of own.lookups.entries()) {
    const path = ['lookups', index];
    yield* checkList(
      'codes',
      codes.map(({ code }) => code),
      [...path, 'codes'],
    );
    if (codes.length === 0) yield oddity([...path, 'codes'], `Lookup ${name} has no codes.`, 'Add codes: [A, B].');
    const owner = lookupOwners.get(name);
    if (owner === undefined) continue;
    const fix = `All item types share their lookups. Use that one without declaring it, or call yours ${own.name}_${name}.`;
    yield error(path, `Lookup ${name} belongs to item type ${owner}.`, fix);
  }
  for (const [index, { attributes }] of own.messages.entries()) {
    yield* checkList('attributes', attributes.map(nameOf), ['messages', index, 'attributes']);
  }
  for (const { activity, path } of activitiesOf(own)) {
    yield* checkList('parameters', activity.parameters.map(nameOf), [...path, 'parameters']);
  }
  for (const { process, path } of processesOf(own)) {
    yield* checkList(
      'nodes',
      process.nodes.map(({ label }) => label),
      [...path, 'nodes'],
    );
    if (process.nodes.length <= LIMITS.nodesPerProcess) continue;
    const message = `Process ${process.name} has more than ${figure(LIMITS.nodesPerProcess)} nodes.`;
    yield error(path, message, 'Move some of them into subprocesses.');
  }
  for (const { node, path } of nodesOf(own))
    yield* checkList('parameters', node.values.map(nameOf), [...path, 'values']);
}

function nameOf({ name }: { name: string }): string {
  return name;
}

function* checkList(things: string, names: readonly string[], path: Path): Generator<Finding> {
  const seen = new Set<string>();
  for (const [index, name] of names.entries()) {
    yield* checkName(name, [...path, index]);
    if (seen.has(name)) {
      yield error([...path, index], `Two ${things} are named ${name}.`, 'Rename one. Case does not tell names apart.');
    }
    seen.add(name);
  }
}

export function* checkName(name: string, path: Path): Generator<Finding> {
  if (name === '') yield error(path, 'This name is empty.', 'Give it a name.');
  if (CONTROL.test(name)) yield error(path, `The name ${quoted(name)} holds a control character.`, 'Remove that.');
  if (name.length > LIMITS.nameLength && [...name].length > LIMITS.nameLength) {
    yield error(path, `The name ${quoted(name)} has more than ${LIMITS.nameLength} characters.`, 'Shorten it.');
  }
}
