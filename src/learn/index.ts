export { droppedFrom, readEarlier, toWritten } from './file/index.js';
export { Knowledge } from './knowledge.js';
export { Lab, type LabSetup } from './lab.js';
export { type Learned, learnRepairs } from './learn.js';
