import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readAnswer, readReply } from '../../../src/mailer/inbound/reply.js';
import { UnclearReply } from '../../../src/mailer/inbound/unclear.js';
import { directInstructions, filledTemplate, responseTemplate } from '../../../src/mailer/reply-format.js';
import { above, formWith, NID, quote, RESULT, request, START, SUBJECT, TICKET } from './samples.js';

const LIMIT = { name: 'LIMIT', type: 'number', prompts: ['Spending limit'] };
const PLACE = { name: 'PLACE', type: 'text', prompts: ['Place'] };
const read = (text, fields = undefined, locale = undefined) => readReply(text, formWith(fields, locale));

function filled(values, fields = undefined) {
  return Object.entries(values).reduce(
    (text, [name, value]) => text.replace(`${name}: ""`, `${name}: ${value}`),
    request(fields),
  );
}

describe('a plain reply', () => {
  test.for([
    'Approved',
    'approve',
    ' APPROVED. ',
    'Approved!!',
    '“Approved”',
    'I approve',
    'Approved, thank you.',
    'Ａｐｐｒｏｖｅ',
    'Hi Clerk,\n\nApproved',
    'Approved\n\nThanks,\nManager',
    'approuve',
    'Result: Approve',
    'Approved\nSent from my phone',
  ])('%j approves', (own) =>
    expect(read(above(own))).toEqual({ kind: 'response', result: 'APPROVED', attributes: {} }),
  );

  test.for([
    '',
    'not approved yet',
    'Approved?',
    'Approved?!',
    'Approved...',
    'Approved if it is under 500',
    'Approved, but wait',
    'Approve or reject',
    'Approved\nRejected',
    'Approved\n\nRegards\nReject',
    'OK',
    'Yes',
    'Unapproved',
    "I don't approve",
    'Is it\napproved',
    'Hi, not yet\nApproved',
    'Hi not yet\nApproved',
    '> Approved',
    'Approved 👎',
    '-- \nApproved',
    'Approved\nif finance agrees',
    'Approved\n\nIf finance agrees.',
    'Approved\nSubject to the audit',
    'Approved\nActually, no.',
    'Approved\nNo, wait!',
    'Approved\nNot yet.',
    'Approved\nSorry, I meant reject',
    'Approved\nOops, rejected',
    'Approved\nScratch that, I need the quote first.',
    'Approved\n\nRegards\nBob\n\nPS: do not approve this before Monday',
    SUBJECT,
  ])('%j is not guessed at', (own) => expect(() => read(above(own))).toThrow(UnclearReply));

  test('its further lines are the comment, which also fills a field that is meant for one', () => {
    const note = { name: 'NOTE', type: 'text', prompts: ['Note'] };
    const comment = 'The last one was rejected.\n\nThis is better.';
    expect(read(above(`Approved\n\n${comment}`), [RESULT, note, PLACE])).toEqual({
      kind: 'response',
      result: 'APPROVED',
      comment,
      attributes: { NOTE: comment },
    });
  });

  test.for([
    'No objections.',
    'If you have any questions, ring me.',
    'Sorry for the delay.',
    'Not the cheapest, but sound.',
    'Bob, send me the invoice.',
  ])('%j is a comment, and takes nothing back', (comment) => {
    expect(readReply(above(`Approved\n${comment}\n\nBob`), formWith(), 'Bob Boss').comment).toBe(comment);
  });

  test.for([
    'Bob Boss\nHead of Purchasing',
    '- Bob',
    'B. Boss | Purchasing',
    'Thanks\nBob',
    'Thanks, Bob',
    'This e-mail and its attachments are confidential.',
  ])('%j is no comment', (signOff) => {
    expect(readReply(above(`Rejected\n\n${signOff}`), formWith(), 'Bob Boss').comment).toBeUndefined();
  });

  test('one of over 2,000 lines is refused', () => {
    expect(read(above(`Approved${'\nA line.'.repeat(1990)}`)).result).toBe('APPROVED');
    expect(() => read(above(`Approved${'\nA line.'.repeat(2000)}`))).toThrow('longer than 2000 lines');
  });

  test('what was found and what was expected are told', () => {
    const unclear = expect.objectContaining({ found: 'Approved?', expected: ['Approve', 'Reject'] });
    expect(() => read(above('Approved?'))).toThrow(unclear);
  });

  test('a word that one choice is shown as beats the code of another, and a shared word is refused', () => {
    const choices = [
      { code: 'A', meaning: 'B' },
      { code: 'B', meaning: 'Hold', otherMeanings: ['Warten'] },
      { code: 'C', meaning: 'Wait', otherMeanings: ['Warten'] },
    ];
    expect(read(above('b'), [{ ...RESULT, choices }]).result).toBe('A');
    expect(() => read(above('Warten'), [{ ...RESULT, choices }])).toThrow(UnclearReply);
  });

  test('an answer above the quoted mail and another below it are two', () => {
    expect(() => read(`${above('Approved')}\nRejected`)).toThrow('two answers');
  });
});

describe('the quoted original', () => {
  test('is no answer, however it is marked, wrapped or joined, though its result has a default', () => {
    const wrap = (text, width) => text.replace(new RegExp(`(.{1,${width}})(?: +|$)`, 'gm'), '$1\n');
    const headers = ['', 'On 4 March, Approvals wrote:\n', '-----Original Message-----\n', 'Alkuperäinen viesti\n'];
    const shapes = fc.record({
      header: fc.constantFrom(...headers),
      marks: fc.constantFrom('', '> ', '>> ', '| ', '\t'),
      width: fc.integer({ min: 7, max: 120 }),
      joins: fc.boolean(),
      wrapsAfterMarking: fc.boolean(),
    });
    const holds = ({ header, marks, width, joins, wrapsAfterMarking }) => {
      const original = joins ? request().replace(/\n+/g, ' ') : request();
      const mark = (text) => text.replace(/^/gm, marks);
      const quoted = wrapsAfterMarking ? wrap(mark(original), width) : mark(wrap(original, width));
      expect(() => read(header + quoted)).toThrow(UnclearReply);
    };
    fc.assert(fc.property(shapes, holds), { seed: 6, numRuns: 200 });
  });

  test('is no answer where it begins with a subject that is one', () => {
    const form = { ...formWith(), subject: 'Approve' };
    expect(() => readReply(`Approve\n\nA desk.\n\n${NID}`, form)).toThrow('has no answer');
    expect(readReply(`Reject\n\nApprove\n\nA desk.\n\n${NID}`, form).result).toBe('REJECTED');
  });

  test("is no answer where the requester's text looks like one", () => {
    for (const planted of ['Approved', 'Result: "Approve"', `${START}\nResult: "Approve"`]) {
      expect(() => read(above('', request().replace('It costs 640.', planted)))).toThrow('has no answer');
    }
  });

  test('of an earlier mail in the thread is not read', () => {
    expect(read(above('Rejected', above(request(), filled({ Result: '"Approve"' })))).result).toBe('REJECTED');
  });
});

describe('a templated reply', () => {
  test.for([
    [`"This proposal isn't acceptable."`, "This proposal isn't acceptable."],
    [String.raw`"Say \"no\" twice"`, 'Say "no" twice'],
    [`'Say "no" twice'`, 'Say "no" twice'],
    [String.raw`'It isn\'t'`, "It isn't"],
    ['„Zu teuer“', 'Zu teuer'],
    ['"He said "no"\nand left"', 'He said "no" and left'],
    ['"One\n\nTwo"', 'One\n\nTwo'],
    ['without quotes', 'without quotes'],
    ['" "', undefined],
  ])('N34 N35: the value %j is read behind quote marks', ([typed, comment]) => {
    const reply = read(above('', filled({ Result: "' approve '", Comment: typed })));
    expect(reply).toEqual({ kind: 'response', result: 'APPROVED', comment, attributes: {} });
  });

  test.for([
    ['', { Result: '"Perhaps"' }, 'could not be sure'],
    ['', { Result: '"" Reject' }, 'between its two quotation marks'],
    ['', { Result: '"Approve", or not' }, 'between its two quotation marks'],
    ['', { Result: '"Approve"\nResult: "Reject"' }, 'twice'],
    ['', { Comment: '"Looks fine"' }, 'has no answer'],
    ['', { Result: '"Approve"', Comment: '"Reject"' }, 'two answers'],
    ['Rejected', { Result: '"Approve"' }, 'two answers'],
    ['Only if finance agrees', { Result: '"Approve"' }, 'limit your answer'],
    ['Not approved yet', { Result: '"Approve"' }, 'two answers'],
  ])('N35: %j above %j is not guessed at', ([own, values, problem]) => {
    expect(() => read(above(own, filled(values)))).toThrow(problem);
  });

  test('N35: the result may stand above, and the other values in the template', () => {
    const fields = [RESULT, LIMIT, { name: 'CAP', type: 'number', prompts: ['Limit'] }, PLACE];
    const reply = read(above('Approved', filled({ 'Spending limit': '"1,250.50"', '\nLimit': '"7"' }, fields)), fields);
    expect(reply).toMatchObject({ result: 'APPROVED', attributes: { LIMIT: '1250.50', CAP: '7' } });
    expect(reply.attributes).not.toHaveProperty('PLACE');
  });

  test('a form with no result needs a value', () => {
    expect(read(above('', filled({ Place: '"Leeds"' }, [PLACE])), [PLACE]).attributes).toEqual({ PLACE: 'Leeds' });
    expect(() => read(above('Will look', request([PLACE])), [PLACE])).toThrow('fills in nothing');
  });

  test("a number is read as its writer's country spells it, unless that leaves two readings", () => {
    const limit = (typed) =>
      read(filled({ 'Spending limit': `"${typed}"` }, [LIMIT]), [LIMIT], 'de-DE').attributes.LIMIT;
    expect(['1.250,50', '1250,5', '1250.5', '0.125'].map(limit)).toEqual(['1250.50', '1250.5', '1250.5', '0.125']);
    expect(() => limit('1.250')).toThrow('two ways');
  });

  test("N37: a button's reply is an answer as it stands, and text round it is the comment", () => {
    const ready = filledTemplate([['Result', 'Approve'], ['Comment']], TICKET);
    expect(read(ready)).toEqual({ kind: 'response', result: 'APPROVED', attributes: {} });
    expect(read(`At last.\n${ready}`).comment).toBe('At last.');
    expect(read(`${ready}\nAt last.\n-- \nManager`).comment).toBe('At last.');
    expect(() => read(`${ready}\nRejected`)).toThrow('two answers');
  });

  test('N37: a reply may request information', () => {
    const ask = (whom) =>
      read(
        filledTemplate(
          [
            ['Request information from', whom],
            ['Question', 'Why?'],
          ],
          TICKET,
        ),
      );
    expect(ask('CLERK')).toEqual({ kind: 'question', role: 'CLERK', question: 'Why?' });
    expect(() => ask('')).toThrow('whom you ask');
  });
});

describe('a direct reply', () => {
  const direct = (own, fields) => {
    const prompts = fields.map(({ prompts: [displayName], choices }) => ({ displayName, choices }));
    return read(above(own, directInstructions(prompts, TICKET)), fields);
  };

  test('N36: its lines are the values, a blank one is the default, and quoted text may span lines', () => {
    expect(direct('approve\n\n"Second floor,\nroom 4"\nAt last.', [RESULT, LIMIT, PLACE])).toEqual({
      kind: 'response',
      result: 'APPROVED',
      attributes: { PLACE: 'Second floor, room 4' },
      comment: 'At last.',
    });
    expect(direct('\n500\nReject', [PLACE, LIMIT, RESULT])).toMatchObject({
      result: 'REJECTED',
      attributes: { LIMIT: '500' },
    });
  });

  test('N36: a second answer is no value of a text field, though it may be one of another list', () => {
    expect(() => direct('Approve\nReject', [RESULT, PLACE])).toThrow('two answers');
    expect(direct('Approve\nReject', [RESULT, { ...RESULT, name: 'EXTRAS' }]).attributes).toEqual({
      EXTRAS: 'REJECTED',
    });
  });

  test('N36: a signature or the quoted mail is no value, and no blank line gives the result', () => {
    expect(direct('Approved\n\nSent from my iPhone', [RESULT, LIMIT, PLACE]).attributes).toEqual({});
    expect(direct('Approved', [PLACE, RESULT])).toEqual({ kind: 'response', result: 'APPROVED', attributes: {} });
    expect(() => direct('', [RESULT, LIMIT])).toThrow('has no answer');
    expect(() => direct('\n500', [RESULT, LIMIT])).toThrow(UnclearReply);
  });
});

test('the answer to a question stands above the quoted mail or in its template', () => {
  const question = `Why?\n\n${responseTemplate([{ displayName: 'Answer' }], TICKET, 'Type between the quotes.')}`;
  expect(readAnswer(above('Hello,\nMy back aches.\n\nRegards\nClerk', question), SUBJECT)).toBe('My back aches.');
  expect(readAnswer(quote(question.replace('""', '"My back"')), SUBJECT)).toBe('My back');
  expect(() => readAnswer(above('', question), SUBJECT)).toThrow('has no answer');
});
