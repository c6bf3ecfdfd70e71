import { DAY_MS, MINUTE_MS } from '../format/duration.js';
import { LIMITS } from '../limits.js';
import {
  type Activity,
  internalName,
  isReference,
  type ProcessNode,
  type Timeout,
  type ValueSource,
} from '../model.js';
import { EVENT_DETAILS } from '../names.js';
import { unless } from '../origin.js';
import { byName } from '../scope.js';
import { groupedByResult } from '../walk.js';
import { readArgument, readValue, valueFields } from './attributes.js';
import { type Block, block, childrenOf } from './block.js';
import { type Codec, readPart, writePart } from './codec.js';
import { choice, missing, name, nameOf, number, rounded, text } from './fields.js';
import { type InProcess, pointText, readPoint, transition } from './transitions.js';

const VALUE = 'ACTIVITY_ATTRIBUTE_VALUE';
const TIMEOUT = '#TIMEOUT';
const PRIORITY = '#PRIORITY';
const DETAILS: readonly string[] = Object.values(EVENT_DETAILS);
const MARKS = { start: 'START', end: 'END' };

export const node: Codec<ProcessNode, InProcess> = {
  read(from, around) {
    const activity = {
      itemType: name(from, 'ACTIVITY_ITEM_TYPE') ?? around.itemType,
      name: name(from, 'ACTIVITY_NAME') ?? missing(from, 'ACTIVITY_NAME'),
    };
    const mark = choice(from, 'START_END', MARKS);
    const position = readPoint(text(from, 'ICON_GEOMETRY'));
    const values = new Map(childrenOf(from, VALUE).map((child) => [nameOf(child), child]));
    const [timeout, priority] = [values.get(TIMEOUT), values.get(PRIORITY)];
    const fromNode = { ...around, from: position };
    const transitions = childrenOf(from, 'ACTIVITY_TRANSITION').map((child) => readPart(transition, child, fromNode));
    return {
      label: nameOf(from),
      activity,
      start: mark === 'start',
      end: mark === 'end',
      endResult: mark === 'end' ? unless('*', name(from, 'DEFAULT_RESULT')) : undefined,
      performer: readPerformer(from, around),
      timeout: timeout && readTimeout(timeout),
      priority: priority && readValue(priority, 'VALUE'),
      values: readValues(values, around.activity(activity)),
      transitions: [...groupedByResult(transitions).values()].flat(),
      comment: text(from, 'USER_COMMENT'),
      position,
    };
  },

  write(part, around) {
    const { label, activity, start, end, position } = part;
    if (!isReference(activity)) throw new Error(`The activity of node ${label} was not hoisted.`);
    const fromNode = { ...around, from: position };
    return block(
      'PROCESS_ACTIVITY',
      [label],
      {
        ACTIVITY_ITEM_TYPE: activity.itemType,
        ACTIVITY_NAME: activity.name,
        START_END: end ? MARKS.end : start ? MARKS.start : undefined,
        DEFAULT_RESULT: part.endResult,
        ICON_GEOMETRY: position && pointText(position),
        ...valueFields('PERFORM_ROLE', part.performer),
        USER_COMMENT: part.comment,
      },
      [
        ...valueBlocks(part, around.activity(activity)),
        ...part.transitions.map((child) => writePart(transition, child, fromNode)),
      ],
    );
  },
};

function readPerformer(from: Block, { placeholders }: InProcess): ValueSource | undefined {
  const performer = readValue(from, 'PERFORM_ROLE');
  if (!performer || 'attribute' in performer) return performer;
  return { constant: placeholders.get(performer.constant) ?? performer.constant };
}

function readTimeout(from: Block): Timeout | undefined {
  const value = readValue(from, 'VALUE');
  if (!value || 'attribute' in value) return value;
  const minutes = number(from, 'VALUE', (LIMITS.durationDays * DAY_MS) / MINUTE_MS);
  return minutes ? { ms: Math.max(1, Math.round(minutes * MINUTE_MS)) } : undefined;
}

/** A blank is a value too, where it stands in place of a default. */
function readValues(blocks: ReadonlyMap<string, Block>, activity: Activity | undefined): ProcessNode['values'] {
  const parameters = byName(activity?.parameters ?? []);
  const others = [...blocks.keys()].filter((name) => name !== TIMEOUT && name !== PRIORITY && !DETAILS.includes(name));
  return [...others, ...DETAILS].flatMap((name) => {
    const [from, declared] = [blocks.get(name), parameters.get(name)];
    const value = from && (readArgument(from, 'VALUE', declared?.type) ?? (declared?.default && { constant: '' }));
    if (!value) return [];
    const isToFill = namesAttributeToFill(name, activity) && 'constant' in value && value.constant.trim() !== '';
    return { name, value: isToFill ? { attribute: internalName(value.constant) } : value };
  });
}

/** Oracle's engine reads only the node, so each parameter gets a block, which holds the default if need be. */
function valueBlocks({ timeout, priority, values }: ProcessNode, activity: Activity | undefined): Block[] {
  const parameters = byName(activity?.parameters ?? []);
  const given = new Map(values.map(({ name, value }) => [name, value]));
  const special = new Map<string, ValueSource>();
  if (timeout) special.set(TIMEOUT, timeoutValue(timeout));
  if (priority) special.set(PRIORITY, priority);
  const names = new Set([
    ...special.keys(),
    ...(activity?.kind === 'event' ? DETAILS : []),
    ...parameters.keys(),
    ...given.keys(),
  ]);
  return [...names].map((name) => {
    const declared = parameters.get(name);
    const value = special.get(name) ?? given.get(name) ?? declared?.default;
    const isToFill = value && 'attribute' in value && namesAttributeToFill(name, activity);
    return block(VALUE, [name], valueFields('VALUE', isToFill ? { constant: value.attribute } : value));
  });
}

/** Oracle marks these as constants, though they are the names of item attributes. */
function namesAttributeToFill(name: string, activity: Activity | undefined): boolean {
  return activity?.kind === 'event' && activity.direction === 'receive' && DETAILS.includes(name);
}

function timeoutValue(timeout: Timeout): ValueSource {
  if ('attribute' in timeout) return { attribute: timeout.attribute };
  return { constant: String(rounded(('ms' in timeout ? timeout.ms : timeout.workingDays * DAY_MS) / MINUTE_MS)) };
}
