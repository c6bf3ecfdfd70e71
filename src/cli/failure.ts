import { CommanderError } from 'commander';
import { DefinitionError, type Problem } from '../definitions/api.js';
import { messageOf, RouteslipError } from '../errors.js';
import { linesOf, printAside, printJson } from './output.js';

const FAILED = 1;
const WRONG_CALL = 2;

interface Failure {
  code: string;
  message: string;
  choices?: readonly string[];
  problems?: readonly Problem[];
}

/** The one place where what a command threw becomes output. Returns the exit code. */
export function reportFailure(error: unknown, json: boolean): number {
  const failure = describe(error);
  if (json) printJson({ error: failure });
  else printAside(linesOf(`${failure.code}: ${failure.message}`));
  if (isBug(error)) printAside(linesOf(error.stack ?? ''));
  return error instanceof CommanderError ? WRONG_CALL : FAILED;
}

function describe(error: unknown): Failure {
  if (error instanceof DefinitionError) return { code: error.code, message: error.message, problems: error.problems };
  if (error instanceof RouteslipError) return { code: error.code, message: error.message, choices: error.choices };
  if (error instanceof CommanderError) return { code: 'WF_USAGE', message: usageMessage(error) };
  return { code: 'WF_UNEXPECTED', message: messageOf(error) };
}

function usageMessage({ code, message }: CommanderError): string {
  const reason = code === 'commander.help' ? 'name a command' : message.replace(/^error: /, '');
  const sentence = reason.replace(/\n\((Did you mean .*)\)$/, '. $1').replace(/(?<![.?])$/, '.');
  return `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)} See --help.`;
}

/** An error of PostgreSQL, Temporal or the system has a code, and its message says all that a stack would. */
function isBug(error: unknown): error is Error {
  return error instanceof Error && !('code' in error);
}
