const LONGEST_SHOWN = 200;

/** A reply that cannot be taken without a guess. Its message is for the person who wrote it. */
export class UnclearReply extends Error {
  readonly found?: string;
  readonly expected?: string[];

  constructor(message: string, found?: string, choices?: readonly { meaning: string }[]) {
    super(message);
    this.found = found && found.length > LONGEST_SHOWN ? `${found.slice(0, LONGEST_SHOWN)}…` : found;
    this.expected = choices?.map(({ meaning }) => meaning);
  }
}
