export { readXml } from './document.js';
