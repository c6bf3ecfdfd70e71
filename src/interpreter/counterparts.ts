import type { Graph, GraphNode, ProcessKey } from './graph.js';
import { qualifiedLabel } from './queries.js';
import type { Place } from './state.js';

export interface Version {
  graph: Graph;
  root: ProcessKey;
}

/** New labels by old ones. An old one is `LABEL` or `PROCESS:LABEL`. */
export type Mapping = ReadonlyMap<string, string>;

export type NodeName = Omit<Place, 'id'>;

/** Which node of a new version stands for which of the old: that with the same label, unless the mapping says otherwise. */
export class Counterparts {
  readonly from: Version;
  readonly to: Version;
  /** Each node of the old version that has a counterpart, through the first use of its process. */
  readonly pairs: [old: Required<NodeName>, counterpart: Required<NodeName>][] = [];
  readonly #mapping: Mapping;

  constructor(from: Version, to: Version, mapping: Mapping) {
    this.from = from;
    this.to = to;
    this.#mapping = mapping;
    const processes = new Map([[from.root, to.root]]);
    for (const [within, newWithin] of processes) {
      for (const { label, process } of from.graph[within] ?? []) {
        const node = this.nodeIn(newWithin, { within, label });
        if (node)
          this.pairs.push([
            { within, label },
            { within: newWithin, label: node.label },
          ]);
        if (process && node?.process && !processes.has(process)) processes.set(process, node.process);
      }
    }
  }

  labelOf(old: NodeName): string {
    return this.#mapping.get(qualifiedLabel(old)) ?? this.#mapping.get(old.label) ?? old.label;
  }

  nodeIn(process: ProcessKey, old: NodeName): GraphNode | undefined {
    const label = this.labelOf(old);
    return this.to.graph[process]?.find((node) => node.label === label);
  }

  of({ within, label }: NodeName): NodeName | undefined {
    return this.pairs.find(([old]) => old.within === within && old.label === label)?.[1];
  }
}

/** Why an item cannot move to the new version. */
export interface Obstacle {
  code: string;
  message: string;
}
