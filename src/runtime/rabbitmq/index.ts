export { addressBroker } from './address.js';
export type { Ruling } from './dialogue.js';
export { judgeBroker } from './judge.js';
