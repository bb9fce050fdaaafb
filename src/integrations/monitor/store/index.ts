export { type Lock, lockFolder } from './lock.js';
export { type Folder, openFolder } from './store.js';
