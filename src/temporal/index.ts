export { createActivities } from './activities.js';
export { hasSearchAttributes } from './client.js';
export { startRelay } from './relay.js';
export { connectWorker, createWorkers } from './workers.js';
