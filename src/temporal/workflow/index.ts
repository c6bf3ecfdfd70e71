export { routeslipItem } from './item.js';
