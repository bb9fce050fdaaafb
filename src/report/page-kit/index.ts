export { documentStart, readAsset } from './document.js';
