import {
  type Activity,
  type Attribute,
  type ItemType,
  isReference,
  type Lookup,
  type Message,
  type ProcessNode,
  type Reference,
} from './model.js';

interface Contents {
  activities: Map<string, Activity>;
  messages: Map<string, Message>;
}

/** What the names in one item type can refer to: its own parts, and those of the item types around it. */
export class Scope {
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly lookups: ReadonlyMap<string, Lookup>;
  /** The item type that owns each lookup that another item type declares. */
  readonly lookupOwners: ReadonlyMap<string, string>;
  readonly itemTypes: ReadonlyMap<string, ItemType>;
  readonly #contents = new Map<string, Contents>();

  constructor(
    readonly own: ItemType,
    around: readonly ItemType[],
  ) {
    const others = around.filter(({ name }) => name !== own.name);
    this.itemTypes = byName([...others, own]);
    this.attributes = byName(own.attributes);
    this.lookups = byName([...others, own].flatMap(({ lookups }) => lookups));
    this.lookupOwners = new Map(others.flatMap((owner) => owner.lookups.map(({ name }) => [name, owner.name])));
  }

  contents(itemType: string): Contents {
    const { activities = [], messages = [] } = this.itemTypes.get(itemType) ?? {};
    const contents = this.#contents.get(itemType) ?? { activities: byName(activities), messages: byName(messages) };
    this.#contents.set(itemType, contents);
    return contents;
  }

  activity(activity: ProcessNode['activity']): Activity | undefined {
    return isReference(activity) ? this.contents(activity.itemType).activities.get(activity.name) : activity;
  }

  message(reference: Reference | undefined): Message | undefined {
    return reference && this.contents(reference.itemType).messages.get(reference.name);
  }

  /** Nothing for a lookup that is unknown or empty, which has an error of its own. */
  codes(lookup: string | undefined): string[] | undefined {
    const codes = lookup === undefined ? undefined : this.lookups.get(lookup)?.codes;
    return codes?.length ? codes.map(({ code }) => code) : undefined;
  }
}

export function byName<Named extends { name: string }>(list: readonly Named[]): Map<string, Named> {
  return new Map(list.map((entry) => [entry.name, entry]));
}
