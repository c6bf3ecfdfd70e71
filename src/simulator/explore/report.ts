import { NO_RESULT } from '../../interpreter/graph.js';
import { nodeAndResult } from '../record.js';
import type { Exploration } from './explore.js';
import type { Move } from './trail.js';

const WIDTH = 100;
const HEADINGS = { stuck: 'Stuck in', timeout: 'Error in', endless: 'Endless loop in' };

export function describeExploration(exploration: Exploration, bound: number): string[] {
  const { process, complete, cutShort, states, ends, troubles, notReached } = exploration;
  const soFar = complete ? '' : ' before the search was cut short';
  const section = (heading: string, none: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', heading, ...lines.map((line) => `  ${line}`)] : ['', none];

  const nodes = new Map<string, string[]>();
  for (const node of notReached) nodes.set(node.process, [...(nodes.get(node.process) ?? []), node.label]);
  return [
    complete
      ? `${process}: the search is complete, after ${states} ${states === 1 ? 'state' : 'states'}.`
      : `${process}: the search was CUT SHORT at ${bound} states in ${cutShort.join(', ')}. Raise --bound to see the rest.`,
    ...section(
      `Ends reached${soFar}:`,
      `No end was reached${soFar}.`,
      ends.flatMap(({ label, result, path }) => [
        result === NO_RESULT ? label : `${label}, with result ${result}`,
        ...pathLines(path),
      ]),
    ),
    ...section(
      complete ? 'Nodes never reached:' : `Nodes not reached${soFar}, which may yet be reachable:`,
      'Every node was reached.',
      [...nodes].flatMap(([name, labels]) => [`In ${name}`, ...wrapped(labels, ',')]),
    ),
    ...section(
      `Ways to get stuck${complete ? '' : ` found${soFar}`}:`,
      complete
        ? 'None of the declared results and timeouts leaves it stuck.'
        : `No way to get stuck was found${soFar}. There may be one.`,
      troubles.flatMap(({ kind, process, message, path }) => [
        `${HEADINGS[kind]} ${process}: ${message}`,
        ...pathLines(path),
      ]),
    ),
  ];
}

function pathLines(path: readonly Move[]): string[] {
  const moves = path.map(({ label, result }) => nodeAndResult(label, result));
  return wrapped(moves.length > 0 ? moves : ['straight from the start'], ' >');
}

function wrapped(parts: readonly string[], separator: string): string[] {
  const lines: string[] = [];
  for (const [index, part] of parts.entries()) {
    const text = index < parts.length - 1 ? part + separator : part;
    const line = lines.at(-1);
    if (line !== undefined && line.length + text.length < WIDTH) lines[lines.length - 1] = `${line} ${text}`;
    else lines.push(`  ${text}`);
  }
  return lines;
}
