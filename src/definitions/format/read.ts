import { LineCounter } from 'yaml';
import type { Problem, Source } from '../api.js';
import { error, type Finding, type Path } from '../finding.js';
import { type Reading, unreadable } from '../reading.js';
import { toItemType } from './item-type.js';
import { parseTrees } from './parse.js';
import type { Syntax } from './syntax.js';
import { isMapping, offsetOf, type Tree } from './tree.js';
import { validate } from './validate.js';

const BEGIN_IT = 'Begin it with the name of the item type, as in "itemType: LEAVE".';

/** Reads Routeslip's own format, written as YAML or as JSON. */
export function readFormat({ name: file, text: typed }: Source, syntax: Syntax): Reading {
  const text = typed.replace(/\r\n?/g, '\n');
  const { trees, faults } = parseTrees(text, syntax);
  if (trees.length === 0 && faults.every(({ severity }) => severity === 'warning'))
    return unreadable(file, 'The file is empty.', BEGIN_IT);

  const lines = new LineCounter();
  for (const { index } of text.matchAll(/(?<![^\n])/g)) lines.addNewLine(index);
  const problemAt = (offset: number, { severity, message, fix }: Omit<Finding, 'path'>): Problem => {
    const { line, col: column } = lines.linePos(offset);
    return { severity, file, line, column, message, fix };
  };
  const readings = (syntax === 'json' ? trees.flatMap(elementsOf) : trees).map((tree) =>
    readTree(tree, file, (finding) => problemAt(offsetOf(tree, finding.path), finding)),
  );
  return {
    drafts: readings.flatMap(({ drafts }) => drafts),
    problems: [
      ...faults.map((fault) => problemAt(fault.offset, { severity: 'error', ...fault })),
      ...readings.flatMap(({ problems }) => problems),
    ],
  };
}

/** JSON has no documents, so several item types are a list. */
function elementsOf(tree: Tree): Tree[] {
  const { root } = tree;
  if (!Array.isArray(root) || root.length === 0) return [tree];
  return root.map((element, index) => ({ ...tree, root: element, start: offsetOf(tree, [index]) }));
}

function readTree({ root }: Tree, file: string, place: (finding: Finding) => Problem): Reading {
  if (!isMapping(root)) {
    return { drafts: [], problems: [place(error([], 'This is not the definition of an item type.', BEGIN_IT))] };
  }
  const { file: written, findings, dropped } = validate(root, file);
  const { itemType, context } = toItemType(written, dropped);
  const gaps = new Set(dropped.map(keyOf));
  const damagedParts = new Set(dropped.map((path) => keyOf(path.slice(0, 2))));

  function locate(finding: Finding): Problem | undefined {
    const path = context.pathInFile(itemType, finding.path);
    if (path.some((_, index) => gaps.has(keyOf(path.slice(0, index + 1))))) return undefined;
    // With a piece of a process or a message missing, a warning about its shape would be guesswork.
    if (finding.severity === 'warning' && damagedParts.has(keyOf(path.slice(0, 2)))) return undefined;
    return place({ ...finding, path });
  }

  return { drafts: [{ file, itemType, locate }], problems: [...findings, ...context.findings].map(place) };
}

function keyOf(path: Path): string {
  return JSON.stringify(path);
}
