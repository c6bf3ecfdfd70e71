import { parseFragment } from 'parse5';
import { localeOf } from '../../src/notifications/content/locale.js';
import { present } from '../../src/notifications/content/present.js';
import { Rendering } from '../../src/notifications/content/rendering.js';

export const SENT = new Date('2030-01-07T09:05:00Z');

const YES_NO = {
  name: 'YES_NO',
  codes: [
    { code: 'Y', meaning: 'Yes' },
    { code: 'N', meaning: 'No' },
  ],
};

export const RESULT = { source: 'respond', type: 'lookup', lookup: 'YES_NO', displayName: 'Answer' };

/**
 * Notification 7, with no server. An attribute is its text, or `{ value, ...its declaration }`. `documents` has a
 * function for each name, and `calls` on the result has what they were called with.
 */
export function rendering(message, attributes = {}, { documents = {}, history = [], reader = {}, ...fields } = {}) {
  const entries = Object.entries(attributes).map(([name, given]) => {
    const { value = null, ...declared } = typeof given === 'string' ? { value: given } : given;
    return { value, attribute: { name, displayName: name, type: 'text', source: 'send', ...declared } };
  });
  const definition = { name: 'M', displayName: 'Message', subject: '', attributes: entries.map((e) => e.attribute) };
  const scene = {
    nid: 7,
    message: { definition: { ...definition, ...message }, lookups: [YES_NO], timeZone: 'UTC' },
    values: Object.fromEntries(entries.map(({ attribute, value }) => [attribute.name, value])),
    roleNames: new Map([
      ['BLAKE', 'Robin Blake'],
      ['KIM', 'Sam Kim'],
    ]),
    locale: localeOf(reader),
    ...{ itemType: 'T', itemKey: 'k', recipient: 'BLAKE', from: null, beginDate: SENT, dueDate: null },
    needsResponse: entries.some(({ attribute }) => attribute.source === 'respond'),
    ...fields,
  };
  const calls = [];
  const runDocument = async (call) => {
    calls.push(call);
    return documents[call.name](call);
  };
  const sources = { runDocument, history: async () => ({ entries: history, roleNames: scene.roleNames }) };
  return Object.assign(new Rendering(scene, sources), { calls });
}

export const presented = (...given) => present(rendering(...given));

/** As a browser would read it. */
export function elementsOf(html) {
  const under = (node) => (node.childNodes ?? []).flatMap((child) => (child.tagName ? [child, ...under(child)] : []));
  return under(parseFragment(html)).map((element) => ({
    tag: element.tagName,
    attributes: Object.fromEntries(element.attrs.map(({ name, value }) => [name, value])),
    text: textOf(element),
  }));
}

const textOf = (node) => node.value ?? (node.childNodes ?? []).map(textOf).join('');
