import { type Graph, type ProcessKey, processName } from '../../interpreter/graph.js';
import type { Subject } from '../subject.js';
import { behaviourOf } from './behaviour.js';
import { Search, type Surroundings } from './search.js';
import { Findings, type Summary } from './summary.js';
import { type Move, movesOf } from './trail.js';
import type { Trouble } from './troubles.js';

export const DEFAULT_BOUND = 20_000;

export interface Exploration {
  /** `ITEMTYPE/NAME`. */
  process: ProcessKey;
  /** False if the bound cut the search short. All that is listed can still happen, but there may be more. */
  complete: boolean;
  /** The processes that have more states than the bound. */
  cutShort: string[];
  states: number;
  /** The End nodes of the root process. */
  ends: { label: string; result: string; path: Move[] }[];
  troubles: (Trouble & { path: Move[] })[];
  /** Only a complete search shows that these cannot be reached. */
  notReached: { process: string; label: string }[];
}

/** Follows every result that each node can give, and every timeout. Attribute values and the clock are not looked at. */
export function explore({ plan, scope }: Subject, bound = DEFAULT_BOUND): Exploration {
  const behaviour: Surroundings['behaviourOf'] = (within, node) =>
    behaviourOf(scope, plan.at({ within, label: node.label }), node);
  return exploreGraph(plan, behaviour, bound);
}

export function exploreGraph(
  { root, graph }: { root: ProcessKey; graph: Graph },
  behaviourOf: Surroundings['behaviourOf'],
  bound: number,
): Exploration {
  const summaries = new Map<ProcessKey, Summary>();
  function summaryOf(process: ProcessKey): Summary {
    const summary = summaries.get(process) ?? new Search(process, { graph, bound, behaviourOf, summaryOf }).run();
    summaries.set(process, summary);
    return summary;
  }

  const { early, late } = summaryOf(root);
  const found = new Findings();
  for (const half of [early, late]) {
    found.include(half, (trail) => trail);
    for (const end of half.ends.values()) found.addEnd(end);
  }
  const cutShort = [...summaries].flatMap(([key, { isCutShort }]) => (isCutShort ? processName(key) : []));
  return {
    process: root,
    complete: cutShort.length === 0,
    cutShort,
    states: [...summaries.values()].reduce((sum, { states }) => sum + states, 0),
    ends: [...found.ends.values()].map(({ trail, ...end }) => ({ ...end, path: movesOf(trail) })),
    troubles: [...found.troubles.values()]
      .map(({ trouble, trail }) => ({ ...trouble, path: movesOf(trail) }))
      .sort((a, b) => a.path.length - b.path.length),
    notReached: Object.entries(graph).flatMap(([key, nodes]) =>
      nodes.flatMap(({ label }) => (found.hasReached(key, label) ? [] : { process: processName(key), label })),
    ),
  };
}
