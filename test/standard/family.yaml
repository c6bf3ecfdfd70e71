# Masters and details. Most begin with a Block, FIRST, so that a test decides when they go on.
itemType: FAMILY
attributes: { MINUTES: number }
processes:
  WAITS:
    nodes:
      FIRST: { start: true, activity: BLOCK, next: WAITFORFLOW }
      WAITFORFLOW: { activity: WAITFORFLOW, timeout: { attribute: MINUTES }, next: END, on: { timeout: LATE } }
      LATE: { activity: BLOCK, next: WAITFORFLOW }
      END: { end: true }
  PASSES:
    nodes:
      START: { start: true, next: FIRST }
      FIRST: { activity: BLOCK, next: CONTINUEFLOW, on: { QUIT: END } }
      CONTINUEFLOW: { activity: CONTINUEFLOW, next: LAST }
      LAST: { activity: BLOCK, next: END, on: { AGAIN: FIRST } }
      END: { end: true }
  LEADS:
    nodes:
      FIRST: { start: true, activity: BLOCK, next: CONTINUEFLOW }
      CONTINUEFLOW: { activity: CONTINUEFLOW, params: { WAITING_FLOW: DETAIL }, next: END }
      END: { end: true }
  FOLLOWS:
    nodes:
      FIRST: { start: true, activity: BLOCK, next: WAITFORFLOW }
      WAITFORFLOW: { activity: WAITFORFLOW, params: { CONTINUATION_FLOW: MASTER }, next: END }
      END: { end: true }
  WAITS_TWICE:
    nodes:
      GOODS: { start: true, activity: WAITFORFLOW, next: SERVICES }
      SERVICES: { activity: WAITFORFLOW, next: END }
      END: { end: true }
  NAMES_ITS_WAIT:
    nodes:
      FIRST: { start: true, activity: BLOCK, next: SHIPPED }
      SHIPPED: { activity: CONTINUEFLOW, params: { WAITING_ACTIVITY: waits_twice:goods }, next: LAST }
      LAST: { activity: BLOCK, next: END }
      END: { end: true }
  BATCHES:
    nodes:
      START: { start: true, next: COUNT }
      COUNT: { activity: LOOPCOUNTER, params: { MAX_TIMES: 2 }, on: { LOOP: LAUNCH, EXIT: END } }
      LAUNCH: { activity: LAUNCH, params: { ITEMTYPE: FAMILY, PROCESS_NAME: PASSES, PARENT_CONTEXT: JOIN }, next: JOIN }
      JOIN: { activity: WAITFORFLOW, next: COUNT }
      END: { end: true }
  GATHERS:
    nodes:
      WAITFORFLOW: { start: true, activity: WAITFORFLOW, next: CONTINUEFLOW }
      CONTINUEFLOW: { activity: CONTINUEFLOW, params: { WAITING_FLOW: DETAIL }, next: END }
      END: { end: true }
  REPORTS:
    nodes:
      CONTINUEFLOW: { start: true, activity: CONTINUEFLOW, next: WAITFORFLOW }
      WAITFORFLOW: { activity: WAITFORFLOW, params: { CONTINUATION_FLOW: MASTER }, next: END }
      END: { end: true }
