export { readCalls } from './read.js';
