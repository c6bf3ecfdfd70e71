import { suggest } from '../definitions/finding.js';
import { type ItemType, internalName } from '../definitions/model.js';
import { activitiesOf, nodesOf } from '../definitions/walk.js';
import { FunctionRegistry } from '../engine/functions/registry.js';
import type { Handlers } from '../engine/functions/types.js';
import { InvalidInputError, messageOf } from '../errors.js';
import { type Results, resultString } from '../simulator/results.js';
import type { StandIn, StandInResult } from './api.js';
import { Lack } from './lack.js';

const ALL_OTHERS = '*';

/** What is being called. A selector has no node. */
export interface Callee {
  function: string;
  node?: Results & { label: string; process: string };
}

/** One item's stand-ins, with how far each list of results has been used. */
export class StandIns {
  readonly #given = new Map<string, StandIn>();
  readonly #calls = new Map<string, number>();

  constructor(itemTypes: readonly ItemType[], given: Readonly<Record<string, StandIn>>) {
    const known = namesIn(itemTypes);
    for (const [name, standIn] of Object.entries(given)) {
      if (!known.has(internalName(name))) {
        const message = `The stand-in "${name}" is for no node or function. ${suggest(name, [...known.values()])}`;
        throw new InvalidInputError('WFENG_FUNCTIONS', message);
      }
      this.#given.set(internalName(name), standIn);
    }
  }

  /** The most exact name wins. */
  named(callee: Callee): Handlers | undefined {
    const { node } = callee;
    const names = [...(node ? [`${node.process}:${node.label}`, node.label] : []), internalName(callee.function)];
    const name = names.find((candidate) => this.#given.has(candidate));
    return name === undefined ? undefined : this.#handlers(name, callee);
  }

  forAllOthers(callee: Callee): Handlers | undefined {
    return this.#given.has(ALL_OTHERS) ? this.#handlers(ALL_OTHERS, callee) : undefined;
  }

  #handlers(name: string, { node }: Callee): Handlers | undefined {
    const standIn = this.#given.get(name) ?? null;
    if (!isScripted(standIn)) return new FunctionRegistry({ [name]: standIn }).find(name);
    const run = (): string | null => {
      const result = this.#next(name, standIn);
      if (result instanceof Error) throw result;
      try {
        return node ? resultString(node.label, node, result ?? '') : result;
      } catch (error) {
        throw new Lack(`The stand-in "${name}" does not fit. ${messageOf(error)}`);
      }
    };
    return { run };
  }

  #next(name: string, script: StandInResult | readonly StandInResult[]): StandInResult {
    if (script === null || typeof script === 'string' || script instanceof Error) return script;
    const calls = this.#calls.get(name) ?? 0;
    this.#calls.set(name, calls + 1);
    if (calls < script.length) return script[calls] ?? null;
    throw new Lack(`The stand-in "${name}" has no result for call ${calls + 1}. Add one to its list.`);
  }
}

function isScripted(standIn: StandIn): standIn is StandInResult | readonly StandInResult[] {
  return standIn === null || typeof standIn === 'string' || standIn instanceof Error || Array.isArray(standIn);
}

const names = new WeakMap<readonly ItemType[], Map<string, string>>();

/** As they are written, by their upper case. */
function namesIn(itemTypes: readonly ItemType[]): Map<string, string> {
  const written = (itemType: ItemType): string[] => [
    ...[...nodesOf(itemType)].flatMap(({ node, process }) => [node.label, `${process.name}:${node.label}`]),
    ...[...activitiesOf(itemType)].map(
      ({ activity }) => ('function' in activity && activity.function) || activity.name,
    ),
    itemType.selector ?? ALL_OTHERS,
  ];
  const known =
    names.get(itemTypes) ??
    new Map([ALL_OTHERS, ...itemTypes.flatMap(written)].map((name) => [internalName(name), name]));
  names.set(itemTypes, known);
  return known;
}
