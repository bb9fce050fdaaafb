export { type FolderLock, hasLock, lockFolder, whileLocked } from './lock.js';
