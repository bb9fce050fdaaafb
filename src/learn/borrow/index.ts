export { type Lent, Pool } from './pool.js';
export { type Ranked, type Wish, rankLent } from './rank.js';
