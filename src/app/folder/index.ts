export { type ReportFolder, inReportFolder } from './folder.js';
