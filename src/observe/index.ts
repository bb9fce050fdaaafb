export { type Observe, createObserver } from './observer.js';
