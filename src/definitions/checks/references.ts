import { error, type Finding, oddity, type Path, suggest } from '../finding.js';
import type { AttributeType, Reference } from '../model.js';
import type { Scope } from '../scope.js';

export function* checkLookup(scope: Scope, lookup: string | undefined, path: Path): Generator<Finding> {
  if (lookup === undefined || scope.lookups.has(lookup)) return;
  const names = [...scope.lookups.keys()];
  const standard = `WFSTD_${lookup}`;
  const fix = suggest(scope.lookups.has(standard) ? standard : lookup, names, 'Declare it under lookups.');
  yield error(path, `There is no lookup ${lookup}.`, fix);
}

/** `use` is what takes the value, and the types of attribute that suit it. */
export function* checkAttribute(
  scope: Scope,
  name: string,
  path: Path,
  use?: { by: string; types: readonly AttributeType[] },
): Generator<Finding> {
  const attribute = scope.attributes.get(name);
  if (!attribute) {
    const fix = suggest(name, [...scope.attributes.keys()], 'Declare it under attributes.');
    yield error(path, `${scope.own.name} has no attribute ${name}.`, fix);
  } else if (use && !use.types.includes(attribute.type)) {
    const message = `${use.by} takes an attribute of type ${use.types.join(' or ')}, and ${name} is of type ${attribute.type}.`;
    const fix =
      use.types[0] === 'attribute'
        ? `To name the attribute itself, write just ${name}.`
        : `Use another attribute, or declare ${name} with type: ${use.types[0]}.`;
    yield oddity(path, message, fix);
  }
}

const PARTS = {
  message: { among: 'messages', declaredUnder: 'messages' },
  activity: { among: 'activities', declaredUnder: 'activities' },
  process: { among: 'activities', declaredUnder: 'processes' },
} as const;

/** A bare name that its own item type lacks arrives here as a name of `fallback`, so both are searched for a hint. */
export function* checkReference(
  scope: Scope,
  part: keyof typeof PARTS,
  { itemType, name }: Reference,
  path: Path,
  fallback?: string,
): Generator<Finding> {
  const { among, declaredUnder } = PARTS[part];
  if (scope.contents(itemType)[among].has(name)) return;
  if (!scope.itemTypes.has(itemType)) {
    const fix = suggest(itemType, [...scope.itemTypes.keys()], 'Give its file together with this one.');
    yield error(path, `There is no item type ${itemType}.`, fix);
    return;
  }
  const owners = [...new Set(itemType === fallback ? [scope.own.name, itemType] : [itemType])];
  const candidates = owners.flatMap((owner) => [...scope.contents(owner)[among].values()]);
  const names = candidates.filter((found) => part !== 'process' || 'nodes' in found).map((found) => found.name);
  const isOwn = owners.includes(scope.own.name);
  const fix = suggest(name, names, `Declare it under ${declaredUnder}${isOwn ? '' : ` in ${itemType}`}.`);
  yield error(path, `There is no ${part} ${name} in ${owners.join(' or ')}.`, fix);
}
