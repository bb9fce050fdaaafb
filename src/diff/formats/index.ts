export { prepareReports } from './reports.js';
