export type { BuiltCollection } from './build.js';
export type { CleanupOutcome, CleanupSettings } from './cleanup.js';
export * from './commands.js';
export { type ReportFolder, inReportFolder } from './folder/index.js';
export { type Outcome, type ReportSettings, deliver, openReporters } from './report.js';
export type { Extras } from './reporters.js';
export type { RunHooks, RunOutcome, RunSettings } from './run.js';
export { type PlannedSuite, readOverrides, toRunnable } from './suites/index.js';
export { printUndelivered } from './undelivered.js';
