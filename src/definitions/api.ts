import { InvalidInputError } from '../errors.js';

export interface DefinitionsApi {
  /** Checks the definitions and stores what has changed, all or nothing. Throws a `DefinitionError` on any error. */
  load(request: LoadRequest): Promise<LoadReport>;
}

export interface CheckRequest {
  /** Paths of definition files. */
  files?: string[];
  sources?: Source[];
}

/** A definition held in memory. Its `name` tells the format, as a file's does. */
export interface Source {
  name: string;
  text: string;
}

export interface LoadRequest extends CheckRequest {
  /** When new items begin to use the changed activities and processes. The default, like any past date, is now. */
  effectiveDate?: Date;
}

export interface LoadReport {
  /** Empty when the database already held these definitions. */
  changes: Change[];
  warnings: Problem[];
}

export interface Change {
  itemType: string;
  kind: 'itemType' | 'attribute' | 'lookup' | 'message' | 'activity' | 'process';
  name: string;
  change: 'created' | 'changed' | 'removed';
  /** Only activities and processes have versions. */
  version?: number;
}

export interface Problem {
  severity: 'error' | 'warning';
  file: string;
  /** Counted from 1. Absent when the problem is with the file as a whole. */
  line?: number;
  column?: number;
  message: string;
  fix: string;
}

/** The definitions have errors. `problems` holds them all, and the warnings too. */
export class DefinitionError extends InvalidInputError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const errors = problems.filter(isError).length;
    const heading = `The definitions have ${errors} ${errors === 1 ? 'error' : 'errors'}.`;
    super('WF_DEFINITION_INVALID', [heading, ...problems.map(formatProblem)].join('\n'));
    this.problems = problems;
  }
}

export function isError({ severity }: Pick<Problem, 'severity'>): boolean {
  return severity === 'error';
}

/** `file:line:column: error: message`, which editors and terminals turn into a link, then the fix on its own line. */
export function formatProblem({ severity, file, line, column, message, fix }: Problem): string {
  const place = line === undefined ? file : `${file}:${line}:${column}`;
  return `${place}: ${severity}: ${message}\n  ${fix}`;
}
