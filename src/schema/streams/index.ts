export { describesEvent, inspectEvents } from './events.js';
export { inspectLines } from './lists.js';
