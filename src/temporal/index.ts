export { createActivities } from './activities.js';
export { hasSearchAttributes } from './client.js';
export { createLdapActivities } from './ldap-activities.js';
export { createPurgeActivities } from './purge-activities.js';
export { startRelay } from './relay.js';
export { connectWorker, createWorkers } from './workers.js';
