import fc from 'fast-check';
import { block, FILE } from '../../src/definitions/wft/block.js';
import { defineBlocks } from '../../src/definitions/wft/schema.js';

const PIECES = [
  ...' \n\t\r"\'\\#&:-*,[{|>%é本😀\x01\u2028\u0085\uFEFF',
  'a',
  'Word',
  '&A',
  '10',
  '.5',
  'null',
  'true',
  '<<',
  '---',
  'x'.repeat(37),
];
const text = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
const NAMES = [
  'A',
  'B',
  'C',
  'RESULT',
  'START',
  'END',
  'NOOP',
  '10',
  '2',
  '-1',
  'TRUE',
  'NULL',
  'A B?',
  '#HDR_A',
  'WFSTD/END',
  'lower',
  '<<',
  'Q"',
];
const pick = (...values) => fc.constantFrom(...values);
const name = pick(...NAMES);
const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 });
const often = (value) => fc.option(value, { nil: undefined, freq: 8 });
const rarely = (value) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 6 }, { arbitrary: value, weight: 1 });
const point = fc.tuple(fc.integer({ min: -2, max: 2 }), fc.integer({ min: -2, max: 2 }));

/** Up to `most` blocks with distinct keys, now and then with an unknown field or child, or in another order. */
function blocks(entity, keys, fields, children = [], most = 3) {
  const unknown = fc.tuple(name, text).map(([key, value]) => [block('NOTE', [key], { TEXT: value })]);
  const one = fc
    .tuple(
      fc.tuple(...keys),
      fc.record({ ...fields, ZED: rarely(text), EXTRA: rarely(text) }),
      fc.tuple(...children, rarely(unknown)),
      rarely(fc.nat(9)),
    )
    .map(([chosen, values, lists, turn]) =>
      turned(
        block(
          entity,
          chosen,
          values,
          lists.flatMap((list) => list ?? []),
        ),
        turn,
      ),
    );
  return fc.uniqueArray(one, { maxLength: most, selector: (made) => made.keys.join().toUpperCase() });
}

function turned(made, turn = 0) {
  const members = [...made.members];
  return { ...made, members: new Map([...members.slice(turn), ...members.slice(0, turn)]) };
}

const described = { DISPLAY_NAME: often(text), DESCRIPTION: maybe(text) };
const levelled = { PROTECT_LEVEL: often(pick(0, 20, 1000)), CUSTOM_LEVEL: often(pick(0, '020')), ...described };
const valued = (field) => ({
  VALUE_TYPE: often(pick('CONSTANT', 'ITEMATTR')),
  [field]: maybe(fc.oneof(name, text, pick('2030/01/31 17:00:00'))),
});
const typed = {
  TYPE: often(pick('VARCHAR2', 'NUMBER', 'DATE', 'LOOKUP', 'ROLE', 'URL', 'FORM', 'DOCUMENT', 'ITEMATTR', 'EVENT')),
  FORMAT: maybe(fc.oneof(name, pick('0', '030', '_top'))),
  ...valued('DEFAULT'),
};
const owner = pick('T', 'U');

const geometry = fc
  .tuple(pick('1;0;0;0;0.500000', '0;0;14;2;0.25'), fc.array(point, { maxLength: 4 }))
  .map(([style, points]) => `${style};${points.map((at) => `${at}:`).join('')}`);

const nodes = blocks(
  'PROCESS_ACTIVITY',
  [name],
  {
    ACTIVITY_ITEM_TYPE: pick('T', 'U', 'WFSTD'),
    ACTIVITY_NAME: fc.oneof(name, pick('WAIT', 'COMPARENUMBER')),
    START_END: maybe(pick('START', 'END')),
    DEFAULT_RESULT: maybe(fc.oneof(name, pick('*'))),
    ICON_GEOMETRY: often(point.map(String)),
    ...valued('PERFORM_ROLE'),
    USER_COMMENT: maybe(text),
  },
  [
    blocks(
      'ACTIVITY_ATTRIBUTE_VALUE',
      [pick('#TIMEOUT')],
      { VALUE_TYPE: pick('CONSTANT', 'ITEMATTR'), VALUE: maybe(pick('0', '.5', '90', '2.0', '0.0000001')) },
      [],
      1,
    ),
    blocks(
      'ACTIVITY_ATTRIBUTE_VALUE',
      [pick('A', 'B', '10', 'VALUE1', '#PRIORITY', '#EVENTKEY', '#EVENTNAME')],
      valued('VALUE'),
    ),
    blocks(
      'ACTIVITY_TRANSITION',
      [pick('*', '#ANY', '#TIMEOUT', 'A', '10', 'DEFAULT'), name],
      { ARROW_GEOMETRY: often(geometry) },
      [],
      4,
    ),
  ],
);

const topBlocks = fc.tuple(
  ...['T', 'U'].map((key) =>
    blocks(
      'ITEM_TYPE',
      [pick(key)],
      { ...levelled, PERSISTENCE_TYPE: often(pick('TEMP', 'PERM')), PERSISTENCE_DAYS: maybe(pick(0, 7)) },
      [blocks('ITEM_ATTRIBUTE', [name], { ...levelled, ...typed }, [], 6)],
      1,
    ).filter(({ length }) => length > 0),
  ),
  blocks('LOOKUP_TYPE', [name], { ...levelled, ITEM_TYPE: owner }, [
    blocks('LOOKUP_CODE', [name], { MEANING: often(text), DESCRIPTION: maybe(text) }),
  ]),
  blocks(
    'MESSAGE',
    [owner, name],
    {
      ...levelled,
      SUBJECT: often(text),
      BODY: maybe(text),
      HTML_BODY: maybe(text),
      DEFAULT_PRIORITY: often(pick(0, 50, 100)),
    },
    [
      blocks(
        'MESSAGE_ATTRIBUTE',
        [name],
        { ...described, SUBTYPE: often(pick('SEND', 'RESPOND')), ...typed, ATTACH: maybe(pick('Y', 'N')) },
        [],
        5,
      ),
    ],
  ),
  blocks(
    'ACTIVITY',
    [owner, name],
    {
      ...levelled,
      TYPE: pick('FUNCTION', 'NOTICE', 'EVENT', 'PROCESS', 'PROCESS'),
      FUNCTION: maybe(text),
      RESULT_TYPE: often(fc.oneof(name, pick('*'))),
      RERUN: often(pick('RESET', 'LOOP', 'IGNORE')),
      COST: often(pick(0, 1, 7, '2.0', 100_000_000)),
      ICON_NAME: often(pick('FUNCTION.ICO', 'STOP.ICO')),
      MESSAGE: maybe(name),
      ERROR_PROCESS: maybe(name),
      ERROR_ITEM_TYPE: often(pick('WFERROR', 'T', 'U')),
      EXPAND_ROLE: maybe(pick('Y')),
      RUNNABLE: often(pick('Y', 'N')),
      EVENT_FILTER: maybe(text),
      EVENT_TYPE: pick('RECEIVE', 'RAISE', 'SEND'),
    },
    [blocks('ACTIVITY_ATTRIBUTE', [name], { ...described, ...typed }), nodes],
    5,
  ),
  blocks('ROLE', [name], described, [], 1),
);

/** Well-formed files whose names need not resolve, with every oddity that we could think of. */
export const wftFiles = fc
  .tuple(topBlocks, often(pick('AMERICAN', 'JAPANESE')), often(pick(0, 100)), fc.boolean())
  .map(([lists, LANGUAGE, ACCESS_LEVEL, hasSchema]) => {
    const header = { VERSION_MAJOR: 2, VERSION_MINOR: 6, LANGUAGE, ACCESS_LEVEL };
    return {
      file: block(FILE, [], header, [...(hasSchema ? defineBlocks() : []), ...lists.flat()]),
      comments: '# Made up',
    };
  });

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const byName = (entry) => fc.dictionary(name, entry, { maxKeys: 3 });
const value = fc.oneof(text, name, fc.record({ attribute: name }));
const duration = pick('500ms', '90s', '36h', '2w');
const about = { displayName: text, description: text };
const declaration = { type: pick('text', 'number', 'url'), maxLength: pick(5, 'none'), format: text, ...about };
const calls = {
  function: name,
  retry: fc.oneof(pick(2), some({ delay: duration, backoff: pick(1.5), maxDelay: duration })),
  timeLimit: duration,
};
const shared = { result: name, onRevisit: pick('loop', 'ignore', 'reset'), errorProcess: name, ...about };
const work = fc.oneof(
  fc.record({ ...calls, cost: pick(0.001, 60), taskQueue: name, ...shared }, { requiredKeys: ['function'] }),
  fc.record({ message: name, expandRoles: fc.boolean(), function: name, ...shared }, { requiredKeys: ['message'] }),
  fc.record({ event: pick('receive'), filter: name, ...shared }, { requiredKeys: ['event'] }),
);
const node = fc
  .tuple(
    fc.oneof(work, some({ activity: name }), some({ process: name })),
    some({
      start: fc.boolean(),
      end: fc.oneof(fc.boolean(), name),
      on: fc.dictionary(
        pick('default', 'any', 'timeout', 'A', '10', '#TIE'),
        fc.oneof(name, fc.array(name, { minLength: 1, maxLength: 2 })),
      ),
      performer: value,
      timeout: fc.oneof(
        duration,
        pick('1 working day', 45),
        fc.record({ attribute: name, unit: pick('workingDays', 'minutes') }),
      ),
      params: byName(value),
      eventKey: value,
      position: point,
    }),
  )
  .map(([runs, rest]) => ({ ...runs, ...rest }));

/** Files in our own format, as objects. */
export const ownFiles = fc.record({
  itemType: pick('T'),
  protectLevel: pick(20, 1000),
  attributes: byName(some({ ...declaration, default: text, protectLevel: pick(0, 1000) })),
  lookups: byName(fc.record({ codes: fc.oneof(fc.uniqueArray(name, { maxLength: 3 }), byName(text)) })),
  messages: byName(
    some({
      subject: text,
      body: text,
      result: name,
      attributes: fc.dictionary(pick('A', 'B', '10'), some({ ...declaration, value, source: pick('respond') })),
    }),
  ),
  activities: fc.dictionary(
    pick('A', 'END', '2', 'WFSTD/END'),
    fc.tuple(work, byName(some({ ...declaration, default: value }))).map(([runs, params]) => ({ ...runs, params })),
  ),
  processes: fc.dictionary(pick('B', 'C', '10'), some({ runnable: fc.boolean(), nodes: byName(node), ...shared })),
});
