export { type ChosenPacts, choosePacts, fingerprintOf, suiteNames } from './pacts.js';
export { type VerifyTask, routeName, toTasks } from './tasks.js';
