import type { Finding } from '../finding.js';
import type { Scope } from '../scope.js';
import { checkActivities } from './activities.js';
import { checkGraphs } from './graphs.js';
import { checkMessages } from './messages.js';
import { checkNames } from './names.js';
import { checkNodes } from './nodes.js';
import { checkTransitions } from './transitions.js';
import { checkValues } from './values.js';

const CHECKS = [checkNames, checkValues, checkMessages, checkActivities, checkNodes, checkTransitions, checkGraphs];

/** All that is wrong with a scope's own item type, by paths in the model. It knows no file format and does no I/O. */
export function checkItemType(scope: Scope): Finding[] {
  return CHECKS.flatMap((check) => [...check(scope)]);
}
