export { type ObservedSettings, openObserved } from './gate.js';
