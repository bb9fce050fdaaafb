import type { Host } from '../core/index.js';
import type { SpecSettings } from '../openapi/index.js';
import type { ReviewedJournal } from './analysis/index.js';

export type ReporterOptions = Record<string, string | boolean>;

export interface ReporterContext {
  host: Host;
  reportDir: string;
  /** Its own `--reporter-NAME-*` options, in camelCase. */
  options: ReporterOptions;
  /** Where the run got its specs and their overlays, for a reporter that reads one again. */
  specs?: SpecSettings[];
  /** True if the journal is from an earlier run, which may already have been delivered. */
  isAgain?: boolean;
  /** A destination prints what it would send. It calls no service and writes nothing. */
  dryRun?: boolean;
}

export interface Report {
  files?: string[];
  links?: string[];
  /** Why the delivery is incomplete. A reporter sets it, and does not throw, when it still has links to return. */
  undelivered?: string;
}

export interface Reporter {
  /** The reporter's credentials, which the journal must mask. */
  secrets?: string[];
  /** True for a destination that its settings have switched off. */
  isOff?: boolean;
  report(journal: ReviewedJournal): Promise<Report>;
}

export interface PrepareReporter {
  /** Runs before any test is sent, and throws `InputError` for bad settings. */
  (context: ReporterContext): Reporter | Promise<Reporter>;
  /** The names of its options, if `export` is not the only one. Any other is refused. */
  options?: readonly string[];
  /** Whether it sends the results to a service, and so takes part in a dry run. */
  isDestination?: boolean;
}

export type LoadReporter = () => Promise<{ prepare: PrepareReporter }>;
