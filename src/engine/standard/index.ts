import { assignValue } from './assign.js';
import { compare } from './compare.js';
import { deferThread, loopCounter, wait } from './control.js';
import { abortProcess, checkErrorActive, initializeErrors, resetError } from './errors.js';
import { compareExecutionTime } from './execution-time.js';
import { continueFlow, waitForFlow } from './flow.js';
import { launchProcess } from './launch.js';
import { notifyPerformer } from './notify.js';
import { resolveRole } from './role-resolution.js';
import type { StandardFunction } from './types.js';
import { vote } from './vote.js';

/** And, Or, Noop and Block are not here: the interpreter does them. */
const STANDARD = new Map<string, StandardFunction>(
  Object.entries({
    WAIT: wait,
    DEFER: deferThread,
    LOOPCOUNTER: loopCounter,
    COMPARE: compare,
    COMPAREEXECUTIONTIME: compareExecutionTime,
    ASSIGN: assignValue,
    LAUNCHPROCESS: launchProcess,
    ROLERESOLUTION: resolveRole,
    NOTIFY: notifyPerformer,
    VOTEFORRESULTTYPE: vote,
    WAITFORFLOW: waitForFlow,
    CONTINUEFLOW: continueFlow,
    INITIALIZEERRORS: initializeErrors,
    CHECKERRORACTIVE: checkErrorActive,
    RESETERROR: resetError,
    ABORTPROCESS: abortProcess,
  }).map(([name, implementation]) => [`WF_STANDARD.${name}`, implementation]),
);

export function standardFunction(name: string): StandardFunction | undefined {
  return STANDARD.get(name.toUpperCase());
}
