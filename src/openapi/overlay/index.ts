export { readMended } from './mend.js';
