import { likelyMeant } from '../errors.js';
import { replaceTokens } from './tokens.js';

const EVERYWHERE = ['TO', 'USER_NAME', 'SYSDATE'];
const OF_NOTIFICATION = [
  ...'ACTION SUBJECT HEADER BODY HISTORY RESPONSE LINK NOTIFICATION #NID'.split(' '),
  ...'SENDER COMMENT PRIORITY START_DATE DUE_DATE'.split(' '),
];

interface TemplateKind {
  tokens: readonly string[];
  /** Without these the mail would be of no use. */
  needs?: readonly string[];
  /** With which a message names a template of its own. */
  attribute?: string;
}

/** What each of the mailer's templates may say. It is here because a message can be one, and is checked as it loads. */
export const MAIL_TEMPLATES = {
  open: { tokens: OF_NOTIFICATION, needs: ['RESPONSE'], attribute: '#WFM_OPEN_MAIL' },
  direct: { tokens: OF_NOTIFICATION, needs: ['RESPONSE'], attribute: '#WFM_OPEN_MAIL_DIRECT' },
  fyi: { tokens: OF_NOTIFICATION, attribute: '#WFM_OPEN_MAIL_FYI' },
  secure: { tokens: OF_NOTIFICATION },
  copy: { tokens: OF_NOTIFICATION },
  reminder: { tokens: OF_NOTIFICATION, needs: ['RESPONSE'] },
  question: {
    tokens: [...OF_NOTIFICATION, 'QUESTION'],
    needs: ['QUESTION', 'RESPONSE'],
    attribute: '#WFM_OPEN_MORE_INFO',
  },
  answer: { tokens: [...OF_NOTIFICATION, 'QUESTION', 'ANSWER'], needs: ['ANSWER', 'RESPONSE'] },
  cancelled: { tokens: OF_NOTIFICATION, attribute: '#WFM_CANCELED' },
  closed: { tokens: OF_NOTIFICATION, attribute: '#WFM_CLOSED' },
  invalid: {
    tokens: [...OF_NOTIFICATION, 'MAIL_ERROR_MESSAGE', 'MAIL_VALUE_FOUND', 'MAIL_EXP_VALUES'],
    needs: ['MAIL_ERROR_MESSAGE', 'RESPONSE'],
    attribute: '#WFM_OPEN_INVALID',
  },
  warning: { tokens: ['UFROM', 'USUBJECT', 'UBODY', 'MAIL_ERROR_MESSAGE'] },
  summary: { tokens: ['SUMMARY'], needs: ['SUMMARY'] },
} satisfies Record<string, TemplateKind>;

export type MailTemplateName = keyof typeof MAIL_TEMPLATES;

const NOT_IN_A_SUBJECT = ['HEADER', 'BODY', 'HISTORY', 'RESPONSE', 'SUMMARY', 'UBODY', 'NOTIFICATION'];

export function templateAttribute(name: MailTemplateName): string | undefined {
  const kind: TemplateKind = MAIL_TEMPLATES[name];
  return kind.attribute;
}

/** Why a template cannot be used, a sentence each. */
export function templateProblems(
  name: MailTemplateName,
  template: { subject?: string; text?: string; html?: string | null },
): string[] {
  const { tokens, needs = [] }: TemplateKind = MAIL_TEMPLATES[name];
  const problems: string[] = [];
  for (const part of ['subject', 'text', 'html'] as const) {
    const text = template[part];
    if (typeof text !== 'string' || !text.trim()) {
      if (part !== 'html' || text) problems.push(`Its ${part} is missing.`);
      continue;
    }
    const known = [...tokens, ...EVERYWHERE].filter((token) => part !== 'subject' || !NOT_IN_A_SUBJECT.includes(token));
    const { used, unknown } = tokensOf(text, known);
    for (const token of unknown) {
      const meant = likelyMeant(token, known);
      problems.push(`Its ${part} cannot hold &${token}${meant ? `: did you mean &${meant}?` : '.'}`);
    }
    const missing = part === 'subject' ? [] : needs.filter((token) => !used.has(token));
    problems.push(...missing.map((token) => `Its ${part} must hold &${token}.`));
  }
  return problems;
}

function tokensOf(text: string, known: readonly string[]): { used: Set<string>; unknown: Set<string> } {
  const [used, unknown] = [new Set<string>(), new Set<string>()];
  const note = (token: string): string | undefined => {
    if (!known.includes(token)) return undefined;
    used.add(token);
    return '';
  };
  replaceTokens(text, note, (token) => unknown.add(token));
  return { used, unknown };
}

/** Reads `ITEM_TYPE:MESSAGE`, or a message of `ownType`. */
export function templateReference(value: string, ownType: string): { itemType: string; name: string } {
  const [first = '', second] = value.split(':').map((part) => part.trim().toUpperCase());
  return second === undefined ? { itemType: ownType, name: first } : { itemType: first, name: second };
}
