export { withHits } from './hits.js';
