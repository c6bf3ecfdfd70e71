const PINO_WARN = 40;
const PINO_ERROR = 50;
/** Temporal's SDK warns of this for each background queue, where it is by design. */
const ROUTINE = /^No workflows registered/;

/** A line of the worker's output as a person would read it, or nothing if it is routine. */
export function readableLogLine(line: string): string | undefined {
  const entry = parsed(line);
  // Not the logger's, so a function printed it, or Node did.
  if (typeof entry?.level !== 'number') return line;
  const { level, msg, err, error, time: _time, pid: _pid, hostname: _hostname, name: _name, ...fields } = entry;
  if (level < PINO_WARN || ROUTINE.test(String(msg))) return undefined;

  const [message, cause] = [describe(msg), describe(err ?? error)];
  const text = !cause || !message || cause.startsWith(message) ? message || cause : `${message}: ${cause}`;
  const details = Object.entries(fields)
    .filter(([, value]) => typeof value !== 'object')
    .map(([name, value]) => `${name}=${value}`);
  return `${level < PINO_ERROR ? 'warning' : 'error'}: ${text}${details.length > 0 ? ` (${details.join(', ')})` : ''}`;
}

function parsed(line: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function describe(error: unknown): string {
  if (typeof error === 'object' && error !== null) return 'message' in error ? String(error.message) : '';
  return String(error ?? '');
}
