export { hostScript } from './host.js';
export { type PlaceBatch, type Places, createPlaces, placeScripts } from './places.js';
export { CUT_OFF } from './supervisor.js';
