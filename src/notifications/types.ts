import type { AttributeInput } from '../values/value.js';

/** How something came to be done. A `handover` is `reassignWork`, and an `assignment` is `assignActivity`. */
export type Channel = 'call' | 'email' | 'sql' | 'rule' | 'escalation' | 'assignment' | 'handover' | 'process';

/** Who acts: the recipient, a member of that role, a proxy of either, or an administrator. */
export interface Credentials {
  /** `email` for a reply to a mail, which no proxy or administrator sends, and which cannot be signed. */
  channel?: 'call' | 'email';
  /** The notification's key lets someone else act too, who may be named as `email:ADDRESS`. */
  accessKey?: string;
}

export interface RespondRequest extends Credentials {
  nid: number;
  responder: string;
  /** A code of the message's result lookup, or its meaning. */
  result?: string;
  /** Values for the message's `respond` attributes. */
  attributes?: Readonly<Record<string, AttributeInput>>;
  comment?: string;
  /** For a message with a `#WF_SIG_POLICY`. */
  signature?: GivenSignature;
}

/** `cms` is a detached signature of `getTextToSign`, as DER, base64 or PEM. `text` is that text, as the user saw it. */
export type GivenSignature = { password: string; text?: string } | { cms: Uint8Array | string };

export interface ReassignRequest {
  nid: number;
  newRole: string;
  comment?: string;
  /** Without one, the program acts by its own authority. */
  actor?: string;
}

export interface QuestionRequest extends Credentials {
  nid: number;
  actor: string;
  /** Who is asked. */
  role: string;
  question: string;
}

export interface AnswerRequest extends Credentials {
  nid: number;
  actor: string;
  answer: string;
}

/** `SKIPPED` says why a vacation rule or an escalation was not followed. */
export type Action =
  | 'SUBMIT'
  | 'DELEGATE'
  | 'TRANSFER'
  | 'QUESTION'
  | 'TRANSFER_QUESTION'
  | 'ANSWER'
  | 'RESPOND'
  | 'CLOSE'
  | 'CANCEL'
  | 'SKIPPED';

/** A row of the action history. */
export interface ActionEntry {
  /** From 1, oldest first. */
  number: number;
  /** An earlier visit of the same node had another notification. */
  nid: number;
  date: Date;
  action: Action;
  channel: Channel;
  /** Who did it. Null where the process or the program did. */
  from: string | null;
  fromDisplayName: string | null;
  to: string | null;
  toDisplayName: string | null;
  /** The recipient for whom a proxy or an administrator did it. */
  onBehalfOf: string | null;
  /** The comment, the question or the answer. */
  comment: string | null;
  /** Of a response. */
  result: string | null;
  resultMeaning: string | null;
}
