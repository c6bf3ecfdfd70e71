import type { Path } from '../finding.js';
import type { ItemType } from '../model.js';
import { type Block, childrenOf } from './block.js';
import { nameOf } from './fields.js';

/** Where a block has each field of the model. */
const FIELDS = new Map(
  Object.entries({
    selector: 'WF_SELECTOR',
    lookup: 'FORMAT',
    default: 'DEFAULT',
    value: 'DEFAULT',
    subject: 'SUBJECT',
    body: 'BODY',
    html: 'HTML_BODY',
    function: 'FUNCTION',
    result: 'RESULT_TYPE',
    message: 'MESSAGE',
    errorProcess: 'ERROR_PROCESS',
    activity: 'ACTIVITY_NAME',
    endResult: 'DEFAULT_RESULT',
    performer: 'PERFORM_ROLE',
  }),
);

/** The line of a path in the model: that of its field, or else of the nearest block. */
export function lineOf(itemType: ItemType, path: Path, sources: WeakMap<object, Block>): number {
  let line = 1;
  let value: unknown = itemType;
  for (const [index, step] of [...path, ''].entries()) {
    if (typeof value !== 'object' || value === null) break;
    const from = sources.get(value);
    value = Reflect.get(value, step);
    if (!from) continue;
    const next = path[index + 1];
    const field = step === 'wft' ? next : FIELDS.get(String(step));
    const valueName = step === 'values' && Array.isArray(value) ? value[Number(next)]?.name : `#${step}`.toUpperCase();
    const valueBlock = childrenOf(from, 'ACTIVITY_ATTRIBUTE_VALUE').find((child) => nameOf(child) === valueName);
    line = from.fieldLines?.get(String(field)) ?? valueBlock?.line ?? from.line ?? line;
  }
  return line;
}
