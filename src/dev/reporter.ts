/** Where the development stack's news goes. */
export interface Reporter {
  say(text: string): void;
  warn(text: string): void;
}
