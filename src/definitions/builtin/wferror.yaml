itemType: WFERROR
displayName: Errors
description: Tells an administrator about an activity that failed, and does what they decide.

attributes:
  ERROR_ITEM_TYPE: { displayName: Item type }
  ERROR_ITEM_KEY: { displayName: Item key }
  ERROR_USER_KEY: { displayName: User key }
  ERROR_ACTIVITY_ID: { type: number, displayName: Activity id }
  ERROR_ACTIVITY_LABEL: { displayName: Activity }
  ERROR_RESULT_CODE: { displayName: Result }
  ERROR_NOTIFICATION_ID: { type: number, displayName: Notification id }
  ERROR_ASSIGNED_USER: { displayName: Assigned user }
  ERROR_NAME: text
  ERROR_MESSAGE: text
  ERROR_STACK: text
  ADMINISTRATOR:
    type: role
    default: SYSADMIN
    description: The failed item's WF_ADMINISTRATOR, if it has one.
  TIMEOUT_VALUE:
    type: number
    displayName: Minutes until a reminder
    description: The failed item's ERROR_TIMEOUT, if it has one.

lookups:
  WFERROR_ANSWER:
    displayName: Answer to an error
    codes:
      RETRY: { meaning: Retry, description: Run the activity again. }
      ABORT: { meaning: Abort, description: End the item that failed. }
      RESOLVED: { meaning: Resolved, description: It has been mended in another way. }
  WFERROR_RETRY:
    displayName: Retry only
    codes:
      RETRY: { meaning: Retry, description: Run the activity again. }
  WFERROR_COMMAND:
    displayName: Way to handle an error
    codes: [RETRY, SKIP, RESET]

messages:
  ACTIVITY_FAILED:
    subject: &subject "&ERROR_ITEM_TYPE/&ERROR_ITEM_KEY failed at &ERROR_ACTIVITY_LABEL"
    priority: 20
    result: WFERROR_ANSWER
    body: &body |
      Item &ERROR_ITEM_TYPE/&ERROR_ITEM_KEY has stopped at &ERROR_ACTIVITY_LABEL:

      &ERROR_MESSAGE

      Mend the cause, then retry to run the activity again.

      Error: &ERROR_NAME
      Result: &ERROR_RESULT_CODE
      User key: &ERROR_USER_KEY
      Assigned user: &ERROR_ASSIGNED_USER
      Notification: &ERROR_NOTIFICATION_ID

      &ERROR_STACK
  ACTIVITY_FAILED_RETRY_ONLY:
    subject: *subject
    priority: 20
    result: WFERROR_RETRY
    body: *body

activities:
  INITIALIZE_ERROR:
    description: Sets ADMINISTRATOR and TIMEOUT_VALUE from the item that failed.
    function: WF_STANDARD.INITIALIZEERRORS
  ERROR_STILL_ACTIVE:
    description: Tells whether the activity is still in error.
    function: WF_STANDARD.CHECKERRORACTIVE
    result: WFSTD_BOOLEAN
  RESET_ERROR:
    description: Retries, skips or resets the activity that failed.
    function: WF_STANDARD.RESETERROR
    params:
      COMMAND: { lookup: WFERROR_COMMAND, default: RETRY }
      RESULT: { description: The result to skip the activity with. }
  ABORT:
    description: Aborts the item that failed.
    function: WF_STANDARD.ABORTPROCESS

processes:
  DEFAULT_ERROR:
    description: The administrator may retry the activity, abort the item, or say that the error is resolved.
    nodes:
      INITIALIZE: { start: true, activity: INITIALIZE_ERROR, next: NOTIFY_ADMINISTRATOR }
      NOTIFY_ADMINISTRATOR:
        message: ACTIVITY_FAILED
        performer: { attribute: ADMINISTRATOR }
        timeout: { attribute: TIMEOUT_VALUE }
        on: { RETRY: RETRY, ABORT: ABORT, RESOLVED: STILL_ACTIVE, timeout: STILL_ACTIVE }
      STILL_ACTIVE:
        activity: ERROR_STILL_ACTIVE
        on: { T: NOTIFY_ADMINISTRATOR, F: END }
      RETRY: { activity: RESET_ERROR, params: { COMMAND: RETRY }, next: END }
      ABORT: { activity: ABORT, next: END }
      END: { end: true }

  RETRY_ONLY:
    description: The administrator may only retry the activity.
    nodes:
      INITIALIZE: { start: true, activity: INITIALIZE_ERROR, next: NOTIFY_ADMINISTRATOR }
      NOTIFY_ADMINISTRATOR:
        message: ACTIVITY_FAILED_RETRY_ONLY
        performer: { attribute: ADMINISTRATOR }
        timeout: { attribute: TIMEOUT_VALUE }
        on: { RETRY: RETRY, timeout: STILL_ACTIVE }
      STILL_ACTIVE:
        activity: ERROR_STILL_ACTIVE
        on: { T: NOTIFY_ADMINISTRATOR, F: END }
      RETRY: { activity: RESET_ERROR, params: { COMMAND: RETRY }, next: END }
      END: { end: true }
