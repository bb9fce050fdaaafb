export { prepare } from './reporter.js';
