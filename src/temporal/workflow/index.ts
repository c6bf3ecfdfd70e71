export { routeslipItem } from './item.js';
export { routeslipPurge } from './purge.js';
