import { SetupError } from '../errors.js';

/** Something that the test did not provide. It fails the test, and never counts as a failure of the function. */
export class Lack extends SetupError {
  constructor(message: string) {
    super('WF_NOT_PROVIDED', message);
  }
}
