import { z } from 'zod';
import { internalName, type ProcessNode, type Repeat, type ValueSource } from '../model.js';
import { fields, flag, interval, name, number, text, value, type WrittenValue } from './fields.js';

// The keys of a node that say who answers its notification, and on what terms.

/** How often each happens, unless the node says. */
export const USUAL_TIMES = { remind: 100, escalate: 1 };

const repeat = {
  after: interval.describe('How long to wait before the first, and between one and the next.'),
  times: number(1, 1000, 'whole number').optional().describe('At most this often.'),
};

const performer = z.union(
  [
    text,
    fields({
      attribute: name.optional().describe('The item attribute that holds the role.'),
      managerOf: value.optional().describe("A user, { attribute: NAME }, or owner for the item's owner."),
    }).refine(({ attribute, managerOf }) => (attribute === undefined) !== (managerOf === undefined), {
      error: 'either { attribute: NAME } or { managerOf: USER }',
      when: ({ issues }) => issues.length === 0,
    }),
  ],
  { error: 'a constant or { attribute: NAME } or { managerOf: USER }' },
);

export const peopleFields = {
  performer: performer.optional().describe('The role that gets the notification.'),
  remind: z
    .union([interval, fields(repeat)], { error: 'a duration such as 1d or 2 working days, or { after, times }' })
    .optional()
    .describe('Mails a reminder this often, while the notification stays open.'),
  escalate: z
    .union([interval, fields({ ...repeat, to: value.optional().describe("In place of the recipient's manager.") })], {
      error: 'a duration such as 3d or 2 working days, or { after, times, to }',
    })
    .optional()
    .describe("Transfers the notification to its recipient's manager if it is still open after this long."),
  excludeOwner: flag.optional().describe("The item's owner may not answer, in any capacity."),
  commentRequired: z
    .union([z.boolean(), name, z.array(name)], { error: 'a result code, a list of them, or true for all' })
    .optional()
    .describe('The results that need a comment.'),
};

type Written = z.output<z.ZodObject<typeof peopleFields>>;

export function toPeople(
  written: Written,
  toValue: (written: WrittenValue | undefined) => ValueSource | undefined,
): Pick<ProcessNode, keyof Written | 'managerOf'> {
  const { performer: given, remind, escalate, excludeOwner, commentRequired = false } = written;
  const { attribute, managerOf } = typeof given === 'object' ? given : { attribute: undefined, managerOf: undefined };
  const codes = commentRequired === true ? ['*'] : [commentRequired || []].flat().map(internalName);
  return {
    performer: toValue(typeof given === 'string' ? given : attribute === undefined ? undefined : { attribute }),
    managerOf: managerOf === 'owner' ? managerOf : toValue(managerOf),
    remind: remind && toRepeat(remind, USUAL_TIMES.remind),
    escalate: escalate && {
      ...toRepeat(escalate, USUAL_TIMES.escalate),
      to: toValue('to' in escalate ? escalate.to : undefined),
    },
    excludeOwner: excludeOwner || undefined,
    commentRequired: codes.length > 0 ? codes : undefined,
  };
}

function toRepeat(written: NonNullable<Written['remind']>, usualTimes: number): Repeat {
  return 'after' in written
    ? { after: written.after, times: written.times ?? usualTimes }
    : { after: written, times: usualTimes };
}
