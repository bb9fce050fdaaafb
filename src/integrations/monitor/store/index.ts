export { lockFolder } from './lock.js';
export { type MonitorStore, openStore } from './store.js';
