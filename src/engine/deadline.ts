import type { Timeout } from '../definitions/model.js';
import { InvalidInputError } from '../errors.js';
import { normalizeValue } from '../values/normalize.js';
import { addWorkingDays, LATEST, MS_PER_MINUTE } from './calendar.js';
import type { RunningItem } from './stored-item.js';

/** When a node that begins now times out. No value, or zero, means never. */
export function deadlineOf({ attributes, settings, now }: RunningItem, timeout: Timeout): number | undefined {
  const after = (amount: number, unit: 'ms' | 'workingDays'): number | undefined => {
    if (amount === 0) return undefined;
    const due = unit === 'ms' ? Math.ceil(now + amount) : addWorkingDays(now, amount, settings);
    if (due <= LATEST) return Math.max(due, now);
    throw new InvalidInputError('WFENG_TIMEOUT', 'The timeout lies beyond the year 9999.');
  };
  if ('ms' in timeout) return after(timeout.ms, 'ms');
  if ('workingDays' in timeout) return after(timeout.workingDays, 'workingDays');

  const { name, type, value } = attributes.stored(timeout.attribute);
  if (value === null) return undefined;
  if (type === 'date') return Date.parse(value);
  const amount = Number(normalizeValue(value, { name, type: 'number' }));
  return timeout.unit ? after(amount, timeout.unit) : after(amount * MS_PER_MINUTE, 'ms');
}
