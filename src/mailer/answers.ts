import type { FormField, Notification } from '../notifications/api.js';
import { commandLine } from '../text/shell.js';

export interface Answers {
  heading: string;
  options: { meaning: string; command: string }[];
  /** What else an answer may hold, a sentence each. */
  notes: string[];
}

/** The possible answers to a notification, and the command that gives each. Without `user`, the reader fills it in. */
export function describeAnswers(
  { nid, needsResponse, form }: Pick<Notification, 'nid' | 'needsResponse' | 'form'>,
  user?: string,
): Answers {
  const command = (...result: string[]): string =>
    commandLine('respond', [nid, ...result], ['--as', user ?? 'YOUR_NAME']);
  if (!needsResponse) {
    return { heading: 'No answer is needed.', options: [{ meaning: 'Close', command: command() }], notes: [] };
  }
  const choices = form.find(({ name }) => name === 'RESULT')?.choices;
  return {
    heading: choices ? 'To answer, run one of these commands.' : 'To answer, run this command.',
    options: choices?.map(({ code, meaning }) => ({ meaning, command: command(code) })) ?? [
      { meaning: 'Respond', command: command() },
    ],
    notes: [
      ...form.filter(({ name }) => name !== 'RESULT').map(describeField),
      'Add --comment TEXT to leave a comment.',
    ],
  };
}

export function answersAsLines({ heading, options, notes }: Answers): string[] {
  const width = Math.max(...options.map(({ meaning }) => meaning.length)) + 1;
  return [heading, ...options.map(({ meaning, command }) => `  ${`${meaning}:`.padEnd(width)}  ${command}`), ...notes];
}

function describeField({ name, displayName, type, choices }: FormField): string {
  const expected = choices ? `one of ${choices.map(({ code }) => code).join(', ')}` : type;
  return `Add --set ${name}=VALUE for "${displayName}" (${expected}).`;
}
