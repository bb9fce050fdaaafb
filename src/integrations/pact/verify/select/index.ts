export { type Sources, choosePacts, fingerprintOf, suiteNames } from './pacts.js';
export { type VerifyTask, routeOf, toTasks } from './tasks.js';
