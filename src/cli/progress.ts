import type { Progress } from '../directory/api.js';
import { printAside } from './output.js';

const QUIET_MS = 500;

/** Tells of work that takes a while, at most twice a second. Quick work says nothing. */
export function progressPrinter(): (progress: Progress) => void {
  let toldAt = Date.now();
  return ({ step, done, total }) => {
    if (Date.now() - toldAt < QUIET_MS) return;
    toldAt = Date.now();
    printAside([`${step}${done === undefined ? '' : `: ${done}`}${total === undefined ? '' : ` of ${total}`}`]);
  };
}
