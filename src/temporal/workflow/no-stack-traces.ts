// For the Web UI's call stack, the SDK takes and source-maps a stack trace for every promise that a workflow makes,
// which is much of what our workflow costs. An item's current details say more than its call stack would, and the
// interpreter meets every input in an activity first, where errors have their traces.
// The bundle preloads this file, because `Error` is frozen by the time a workflow runs.
Error.stackTraceLimit = 0;
