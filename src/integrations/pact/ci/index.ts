export { mergedPullRequest } from './github.js';
export { currentBuild } from './systems.js';
