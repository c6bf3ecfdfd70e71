itemType: ORDER
selector: order.select
attributes:
  AMOUNT: { type: number, description: "Ends a comment */ throw new Error('out'); /* @ts-nocheck" }
  DUE: { type: date }
  STATE: { lookup: STATE }
  "IT'S \\ ODD": { type: text }
lookups:
  STATE: { codes: [OPEN, ERROR, "O'CLOCK"] }
messages:
  ASK: { subject: Approve?, result: WFSTD_APPROVAL }
activities:
  JUDGE:
    displayName: "*/ }); throw new Error('out'); /*"
    description: "Two\nlines\u2028and `${a}` backslash \\"
    function: order.judge
    result: STATE
    params:
      LIMIT: number
  SPARE: { function: "order.it's\\odd" }
processes:
  MAIN:
    nodes:
      LOG: { start: true, function: order.log, next: JUDGE }
      JUDGE: { activity: JUDGE, params: { LIMIT: 5 }, next: AGAIN }
      AGAIN: { function: ORDER.LOG, next: ASK }
      ASK: { message: ASK, function: order.answered, performer: BLAKE, next: PAUSE }
      PAUSE: { activity: DEFER, next: DONE }
      DONE: { end: true }
