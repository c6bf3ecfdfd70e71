import type { CheckRequest, Problem } from './api.js';
import { builtInItemTypes } from './built-ins.js';
import { readRequest } from './files.js';
import type { ItemType } from './model.js';
import { gather, inOrder, review } from './review.js';

export interface CheckReport {
  /** What could be made of the files. They are fit to run only if no problem is an error. */
  itemTypes: ItemType[];
  problems: Problem[];
}

/** Finds every problem in some definitions. With no database, names resolve among them and the built-in item types. */
export async function check(request: CheckRequest): Promise<CheckReport> {
  const { drafts, problems } = gather(await readRequest(request));
  return {
    itemTypes: drafts.map(({ itemType }) => itemType),
    problems: inOrder([...problems, ...review(drafts, builtInItemTypes())]),
  };
}
