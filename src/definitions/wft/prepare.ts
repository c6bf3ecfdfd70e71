import { type Activity, type ItemType, isReference, type Point, type Process, type ProcessNode } from '../model.js';
import { STANDARD_TYPE, TRANSITION_KEYWORDS } from '../names.js';
import { isImported } from '../origin.js';
import { isSame } from '../same.js';
import { byName } from '../scope.js';

const LONGEST_NAME = 30;
const [COLUMN, ROW] = [160, 112];

/** An item type in the shape that Oracle needs: every activity declared, no node both start and end, and a layout. */
export function prepared(itemType: ItemType): ItemType {
  const declared = byName(itemType.activities);
  const hoisted: Activity[] = [];

  function hoist(node: ProcessNode): ProcessNode {
    const { activity } = node;
    if (isReference(activity)) return node;
    const name = freeName(
      activity.name,
      (taken) => !declared.has(taken) || isSame(declared.get(taken), { ...activity, name: taken }),
    );
    if (!declared.has(name)) hoisted.push({ ...activity, name });
    declared.set(name, { ...activity, name });
    return { ...node, activity: { itemType: itemType.name, name } };
  }

  const activities = itemType.activities.map((activity) => {
    if (activity.kind !== 'process') return activity;
    const nodes = withSeparateStarts(activity.nodes).map(hoist);
    return { ...activity, nodes: isImported(itemType) ? nodes : laidOut(nodes) };
  });
  return { ...itemType, activities: [...activities, ...hoisted] };
}

function freeName(wanted: string, isFree: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; !isFree(name); count++) name = `${wanted.slice(0, LONGEST_NAME - `_${count}`.length)}_${count}`;
  return name;
}

function withSeparateStarts(nodes: Process['nodes']): ProcessNode[] {
  const labels = new Set(nodes.map(({ label }) => label));
  return nodes.flatMap((node): ProcessNode[] => {
    if (!node.start || !node.end) return [node];
    const label = freeName('START', (name) => !labels.has(name));
    labels.add(label);
    const activity = { itemType: STANDARD_TYPE, name: 'START' };
    const transitions = [{ result: TRANSITION_KEYWORDS.default, to: node.label }];
    return [
      { label, activity, start: true, end: false, values: [], transitions },
      { ...node, start: false },
    ];
  });
}

/** Each node goes in the column of its distance from a start, below any nodes that have a place already. */
function laidOut(nodes: readonly ProcessNode[]): ProcessNode[] {
  const targets = new Map(nodes.map(({ label, transitions }) => [label, transitions]));
  const columns = new Map(nodes.filter(({ start }) => start).map(({ label }) => [label, 0]));
  for (const [label, column] of columns) {
    for (const { to } of targets.get(label) ?? []) if (!columns.has(to)) columns.set(to, column + 1);
  }
  const top = Math.max(0, ...nodes.map(({ position }) => (position ? position[1] + ROW : 0)));
  const rows = new Map<number, number>();
  const nextPlace = (column = 0): Point => {
    const row = rows.get(column) ?? 0;
    rows.set(column, row + 1);
    return [column * COLUMN, top + row * ROW];
  };
  return nodes.map((node) => ({ ...node, position: node.position ?? nextPlace(columns.get(node.label)) }));
}
