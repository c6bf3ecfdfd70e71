import { messageOf } from '../errors.js';

export interface Finding {
  status: 'ok' | 'warning' | 'failure';
  message: string;
  /** The first few of the things that the message counts. */
  examples?: string[];
  fix?: string;
}

export interface Check extends Finding {
  name: string;
}

export const EXAMPLES_SHOWN = 5;
const TIME_LIMIT_MS = 5000;

export function ok(message: string): Finding {
  return { status: 'ok', message };
}

export function warning(message: string, fix: string, examples?: string[]): Finding {
  return { status: 'warning', message, examples, fix };
}

export function failure(message: string, fix: string, examples?: string[]): Finding {
  return { status: 'failure', message, examples, fix };
}

/** A check that throws is a failure of its own, and stops no other. */
export async function runCheck(name: string, examine: () => Promise<Finding>): Promise<Check> {
  try {
    return { name, ...(await examine()) };
  } catch (error) {
    return { name, ...failure(`This could not be checked: ${reasonOf(error)}.`, 'Mend that, and run doctor again.') };
  }
}

export class TooSlow extends Error {}

export function inTime<T>(work: Promise<T>, limitMs = TIME_LIMIT_MS): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new TooSlow(`no answer in ${limitMs / 1000} seconds`)), limitMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Without the advice that our own errors wrap round it, which is often to run doctor. */
export function reasonOf(error: unknown): string {
  return messageOf(error instanceof Error && error.cause ? error.cause : error).replace(/\.$/, '');
}

/** Where a URL leads, without its user or password. In a malformed one, any part could be the password. */
export function placeOf(url: string, variable: string): string {
  if (!URL.canParse(url)) return variable;
  const { host, pathname, search, hash } = new URL(url);
  return !host || `${pathname}${search}${hash}`.includes('@') ? variable : `${host}${pathname.replace(/\/$/, '')}`;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
