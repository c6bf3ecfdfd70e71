import { internalName, type Point, type Transition } from '../model.js';
import { TRANSITION_KEYWORDS } from '../names.js';
import { unless } from '../origin.js';
import { block } from './block.js';
import type { Codec, Setting } from './codec.js';
import { nameOf, text } from './fields.js';

export interface InProcess extends Setting {
  positions: ReadonlyMap<string, Point | undefined>;
}

interface FromNode extends InProcess {
  from: Point | undefined;
}

/** The first and last points of an arrow are those of its nodes, so they follow when a node is moved. */
export const transition: Codec<Transition, FromNode> = {
  read(from) {
    const result = internalName(from.keys[0] ?? '');
    const [, style, path = ''] = /^(.+);([^;]*):$/.exec(text(from, 'ARROW_GEOMETRY') ?? '') ?? [];
    const via = path
      .split(':')
      .slice(1, -1)
      .map(readPoint)
      .filter((point) => point !== undefined);
    return {
      result,
      to: nameOf(from),
      via: via.length > 0 ? via : undefined,
      style: unless(usualStyle(result), style),
    };
  },
  write({ result, to, via, style }, { from, positions }) {
    const target = positions.get(to);
    const isDrawn = (from && target) || via || style;
    const path = [from, ...(via ?? []), target].map((point) => `${pointText(point ?? [0, 0])}:`).join('');
    return block('ACTIVITY_TRANSITION', [result, to], {
      ARROW_GEOMETRY: isDrawn && `${style ?? usualStyle(result)};${path}`,
    });
  },
};

/** A straight arrow with its label half-way. That of a plain arrow is hidden. */
function usualStyle(result: string): string {
  return `${result === TRANSITION_KEYWORDS.default ? 1 : 0};0;0;0;0.500000`;
}

export function readPoint(typed: string | undefined): Point | undefined {
  const [, x, y] = /^ *(-?\d{1,9}) *, *(-?\d{1,9}) *$/.exec(typed ?? '') ?? [];
  return x === undefined ? undefined : [Number(x) || 0, Number(y) || 0];
}

export function pointText([x, y]: Point): string {
  return `${Math.round(x)},${Math.round(y)}`;
}
