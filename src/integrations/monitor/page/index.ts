export { statusPage } from './page.js';
