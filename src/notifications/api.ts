import type { AttributeType, AttributeValue } from '../values/value.js';
import type { ContentApi } from './content/api.js';
import type { RespondRequest } from './types.js';

export type * from './types.js';

// Landing next, on NotificationsApi: askQuestion(QuestionRequest), answerQuestion(AnswerRequest), forward and
// transfer(ReassignRequest), send, sendGroup, cancel, setAttr. Notification gains fromRole, moreInfoRole, originalRecipient.
/** Oracle's `WF_NOTIFICATION`. */
export interface NotificationsApi extends ContentApi {
  /** The open notifications of a user and of the user's roles, newest first. */
  worklist(request: { user: string; limit?: number; before?: number }): Promise<WorklistEntry[]>;
  getInfo(request: { nid: number }): Promise<Notification>;
  /** Closes the notification and completes its node. Only its recipient, or a member of that role, may. */
  respond(request: RespondRequest): Promise<void>;
  /** Closes a notification that asks for no response. */
  close(request: { nid: number; responder: string }): Promise<void>;
}

export interface WorklistEntry {
  nid: number;
  subject: string;
  itemType: string;
  itemKey: string | null;
  recipient: string;
  priority: number;
  needsResponse: boolean;
  beginDate: Date;
  dueDate: Date | null;
}

export interface Notification extends WorklistEntry {
  groupId: number;
  message: string;
  status: 'OPEN' | 'CLOSED' | 'CANCELED';
  responder: string | null;
  result: string | null;
  comment: string | null;
  endDate: Date | null;
  attributes: Record<string, AttributeValue>;
  /** What a response may give: RESULT first, if the message has one. */
  form: FormField[];
}

export interface FormField {
  name: string;
  displayName: string;
  type: AttributeType;
  choices?: { code: string; meaning: string }[];
}
