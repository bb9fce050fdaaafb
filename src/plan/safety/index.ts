export { hazardOf, isDestructive } from './hazard.js';
