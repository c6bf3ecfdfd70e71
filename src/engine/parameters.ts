import { internalName, type ValueSource } from '../definitions/model.js';
import type { PlannedNode } from '../definitions/plan.js';
import { normalizeValue } from '../values/normalize.js';
import { type AttributeType, type AttributeValue, decodeValue } from '../values/value.js';
import type { RunningItem } from './stored-item.js';

/** A constant, or the text of the item attribute that it names. */
export function textOf({ attributes }: RunningItem, source: ValueSource | undefined): string | null {
  return source && 'attribute' in source ? attributes.stored(source.attribute).value : (source?.constant ?? null);
}

/** A node's activity attributes. Each is resolved when it is read, and answers to its name in any case. */
export function parametersOf(item: RunningItem, planned: PlannedNode | undefined): Record<string, AttributeValue> {
  const sources = new Map<string, { type?: AttributeType; source?: ValueSource }>();
  for (const { name, type, default: source } of planned?.activity.parameters ?? []) sources.set(name, { type, source });
  for (const { name, value } of planned?.node.values ?? []) sources.set(name, { ...sources.get(name), source: value });

  const parameters: Record<string, AttributeValue> = {};
  for (const [name, { type = 'text', source }] of sources) {
    const get = (): AttributeValue =>
      decodeValue(normalizeValue(textOf(item, source), { name, type }, item.settings.timeZone), type);
    Object.defineProperty(parameters, name, { get, enumerable: true });
  }
  const spelled = (key: string | symbol): string | symbol =>
    typeof key === 'string' && sources.has(internalName(key)) ? internalName(key) : key;
  return new Proxy(parameters, {
    get: (target, key) => Reflect.get(target, spelled(key)),
    has: (target, key) => Reflect.has(target, spelled(key)),
  });
}
