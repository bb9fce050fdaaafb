export { type Root, type Spot, Spots } from './spots.js';
export { type Visit, isAt, visitsOfRead, visitsOfSent } from './visits.js';
