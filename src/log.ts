import { pino } from 'pino';
import type { Settings } from './settings.js';

type LogMethod = (fields: object, message: string) => void;

/** The part of a pino logger that Routeslip uses. */
export type Logger = Record<'debug' | 'info' | 'warn' | 'error', LogMethod>;

/** JSON lines on standard error, which leaves standard output to a command's result. */
export function createLogger(settings: Settings): Logger {
  return pino({ name: 'routeslip', level: settings.ROUTESLIP_LOG_LEVEL ?? 'info' }, process.stderr);
}
