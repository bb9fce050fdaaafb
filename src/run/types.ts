import type { Collection } from '../collection/index.js';
import { MEGABYTE } from '../config/index.js';
import type { Host, Place } from '../core/index.js';
import type { JournalOptions, JournalWriter, RunEnd, RunStart, Suite } from '../journal/index.js';
import type { LocalCommand, Result } from '../model/index.js';
import type { Api } from '../openapi/index.js';

export const DEFAULT_TIMEOUT_MS = 30_000;
export const DEFAULT_MAX_REPLY_SIZE = 64 * MEGABYTE;

/** A row of a data file. */
export type DataRow = Record<string, unknown>;

export interface SuiteVariable {
  key: string;
  value: unknown;
  /** Its value is masked in the journal. So is that of a variable named like a credential. */
  secret?: boolean;
}

/** One collection, with all that it needs to run. */
export interface RunnableSuite extends Pick<Suite, 'name' | 'spec' | 'operations' | 'requestDrift' | 'selection'> {
  collection: Collection;
  /** Tells `observe` the fields of its replies from the keys of maps. */
  api?: Api;
  /** Becomes the variable `baseUrl`, in place of one in `variables`. */
  baseUrl?: string;
  /** Where its requests go, and the collection's own servers that the base URL has replaced. Only to be shown. */
  servers?: string[];
  replacedServers?: string[];
  /** Newman's environment. Of two with one key, the later is used. */
  variables?: SuiteVariable[];
  globals?: SuiteVariable[];
  /** Each replaces a request's header of the same name. */
  headers?: Record<string, string>;
  /** Skip every write that is not known to be one that the run can undo. */
  reversible?: boolean;
  /** By step key. They come from the overrides of this run, and never from the collection. */
  commands?: Map<string, LocalCommand>;
  /** The place in the spec that a finding's pointer refers to. */
  locate?(pointer: string): Place;
  /** The overrides files as the user gave them, by their names in the collection. */
  overrideFiles?: Map<string, string>;
}

/** How Newman runs. All but `sandbox` and the `max…` are its own options, under its names. Paths are absolute. */
export interface NewmanOptions {
  /** Names or ids of folders or requests. Setup and Teardown always run too. */
  folder?: string[];
  /** The path of a CSV or JSON file, or its rows. */
  iterationData?: string | DataRow[];
  iterationCount?: number;
  /** Milliseconds for a whole reply; 0 waits for ever. */
  timeoutRequest?: number;
  timeoutScript?: number;
  /** The bytes that the body of a reply may have after decompression. */
  maxReplySize?: number;
  /** Milliseconds for a stream, after which it is judged on what has come; 0 never cuts one off. */
  maxStreamTime?: number;
  /** Steps that are as waybill built them run in Postman's sandbox too, and not on the host. */
  sandbox?: boolean;
  delayRequest?: number;
  ignoreRedirects?: boolean;
  insecure?: boolean;
  sslClientCert?: string;
  sslClientKey?: string;
  sslClientPassphrase?: string;
  sslClientCertList?: string;
  sslExtraCaCerts?: string;
  cookieJar?: string;
  /** Where files to upload are looked for. */
  workingDir?: string;
}

export interface RunSuitesOptions extends NewmanOptions {
  /** Absolute. The journal in it is replaced, but not before Newman has accepted the input. */
  reportDir: string;
  /** Starts that journal, for a caller who holds the folder's lock. */
  startJournal?(options: JournalOptions): JournalWriter;
  secrets?: string[];
  /** The environment of local commands. */
  env?: Host['env'];
  /** After the first failure, skip to Teardown. */
  bail?: boolean;
  /** Skip every write but those of the user's own setup and teardown. */
  readOnly?: boolean;
  /** How many folders run side by side. */
  concurrency?: number;
  /** Requests a second, over all lanes. */
  rate?: number;
  shard?: RunStart['shard'];
  /** The user states that the top-level folders of a hand-written collection need nothing from each other. */
  independentFolders?: boolean;
  /** Gives each result the `observation` of its reply. */
  observe?: boolean;
  /** Lets the request in flight finish, then skips to Teardown. */
  signal?: AbortSignal;
  /** Called once, before the first request. */
  onStart?(run: LiveRun): void;
  /** Gets each result as it stands in the journal: redacted and cut. */
  onResult?(result: Result): void;
}

export interface LiveRun {
  /** The results to expect. Clean-ups that find work, and jumps in hand-written scripts, change the real number. */
  total: number;
  suites: Pick<RunnableSuite, 'name' | 'servers' | 'replacedServers'>[];
  /** To be masked in whatever is shown of `suites`. */
  secrets: string[];
  /** What the run has changed and not yet undone, redacted. */
  leftovers(): RunEnd['leftovers'];
}
