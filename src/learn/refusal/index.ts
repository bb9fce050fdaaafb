export { type Offer, offersIn } from './offers.js';
export { type Refusal, quotes, readRefusal } from './refusal.js';
