import { asOddities, error, type Finding, oddity, type Path, quoted, suggest } from '../finding.js';
import { storedForm } from '../link.js';
import { internalName, type Typed } from '../model.js';
import type { Scope } from '../scope.js';
import { type Slot, slotsOf } from '../walk.js';
import { checkAttribute, checkLookup } from './references.js';

export function* checkValues(scope: Scope): Generator<Finding> {
  for (const slot of slotsOf(scope)) {
    if (slot.declaredAt) yield* checkDeclaration(scope, slot.typed, slot.declaredAt);
    // A parameter's default may name an attribute of the item types that borrow the activity.
    const isDefault = slot.path.at(-3) === 'parameters';
    yield* isDefault ? asOddities(checkValue(scope, slot)) : checkValue(scope, slot);
  }
}

function* checkDeclaration(scope: Scope, typed: Typed, path: Path): Generator<Finding> {
  const { name, type, lookup, maxLength } = typed;
  const namesake = scope.attributes.get(name);
  // What it took over from the item attribute is reported there.
  if (namesake !== typed && namesake?.type === type && namesake.lookup === lookup && namesake.maxLength === maxLength)
    return;
  if (type === 'lookup' && lookup === undefined) {
    yield oddity([...path, 'lookup'], `${name} is of type lookup, and names none.`, 'Add lookup: NAME.');
  } else if (type !== 'lookup' && lookup !== undefined) {
    yield error(
      [...path, 'lookup'],
      `${name} is of type ${type}, so it has no lookup.`,
      'Remove the type or the lookup.',
    );
  } else {
    yield* checkLookup(scope, lookup, [...path, 'lookup']);
  }
  if (maxLength !== undefined && !['text', 'url', 'form', 'document'].includes(type)) {
    yield error([...path, 'maxLength'], `${name} is of type ${type}, so it has no maxLength.`, 'Remove it.');
  }
}

function* checkValue(scope: Scope, { typed, value, path }: Slot): Generator<Finding> {
  if (!value) return;
  if ('attribute' in value) {
    const use = typed.type === 'text' ? undefined : { by: typed.name, types: [typed.type] };
    yield* checkAttribute(scope, value.attribute, path, use);
    return;
  }
  const stored = storedForm(value.constant, typed, scope);
  if (typeof stored === 'string') {
    if (typed.type === 'attribute' && stored !== '') yield* checkAttribute(scope, stored, path);
    return;
  }
  const isItemAttribute = path[0] === 'attributes';
  const hint = isItemAttribute ? undefined : attributeHint(scope, value.constant);
  if (stored.choices) {
    const message = `${quoted(value.constant)} is not a code of lookup ${typed.lookup}.`;
    yield oddity(path, message, hint ?? suggest(value.constant, stored.choices));
  } else {
    yield oddity(path, stored.message, hint ?? `Correct the value, or the type of ${typed.name}.`);
  }
}

/** For a constant that looks like a slip for a reference. */
export function attributeHint(scope: Scope, constant: string): string | undefined {
  const name = internalName(constant.replace(/^&/, ''));
  return scope.attributes.has(name) ? `For the attribute's value, write { attribute: ${name} }.` : undefined;
}
