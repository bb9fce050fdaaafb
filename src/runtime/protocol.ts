// What the runtime and the runner agree on.
import type { ChainedValue, Check, CreatedRecord, Finding, ProbeKind, RecordChanges, Role } from '../model/index.js';

/**
 * A local variable with the `AttemptReport` of the current request, as JSON. Each script of a request overwrites it.
 */
export const NOTE_VARIABLE = 'waybill.note';

/** A collection variable with all that a run has captured and created, as JSON. */
export const STATE_VARIABLE = 'waybill.state';

/** `true` makes an undeclared field a failure. */
export const STRICT_VARIABLE = 'waybill.strict';

/** How many milliseconds a run waits for the work behind a 202, and its clean-up for a server that is down or busy. */
export const MAX_WAIT_VARIABLE = 'waybill.maxWaitMs';
export const DEFAULT_MAX_WAIT_MS = 30_000;

/** The id of a request that a script sends on its step's behalf. It gets the runner's headers as the step does. */
export const OWN_REQUEST_ID = 'waybill.read';

/** A local variable that makes the next request skip itself, with its value as the reason. */
export const SKIP_VARIABLE = 'waybill.skip';

/**
 * A global that names the lane, because lanes may share a sandbox. Only waybill's own runner sets it. That runner also
 * does the waiting between two attempts, so that it can cut a wait short.
 */
export const LANE_VARIABLE = 'waybill.lane';

/** A local variable with the `CommandEnd` of the current step, as JSON. */
export const COMMAND_VARIABLE = 'waybill.command';

/** waybill's own runner adds this header to a stream that it has cut off. */
export const CUT_HEADER = 'X-Waybill-Cut';

export const BASE_URL_VARIABLE = 'baseUrl';

/** The first and the last top-level folder. No other folder of a built collection has these names. */
export const SETUP_FOLDER = 'Setup';
export const TEARDOWN_FOLDER = 'Teardown';

/** What Newman's own events cannot tell about one attempt at a request. */
export interface AttemptReport {
  /** The id of the collection's item. */
  item: string;
  /** These two are absent for a hand-written request. */
  key?: string;
  role?: Role;
  probe?: ProbeKind;
  operation?: { key: string; id?: string };
  /**
   * `sent`: the usual case. `repeat`: the request runs again, so this attempt is no result.
   * `idle`: a step with nothing to do, no result either. `blocked` and `skipped`: nothing was sent.
   * `ran`: a local command has run.
   */
  outcome: 'sent' | 'ran' | 'repeat' | 'idle' | 'blocked' | 'skipped';
  /** It goes to RabbitMQ, which gets none of the target's headers. */
  toBroker?: boolean;
  /** How long the runner must wait before a repeat. */
  waitMs?: number;
  /** Asks the runner to run the step's local command before the repeat, with these variables. */
  command?: Record<string, string>;
  reason?: string;
  /** Why its reply says nothing about what it was to test. */
  inconclusive?: string;
  /** The name of the step at the root of a block. */
  blockedBy?: string;
  /** The same of a skip that follows from another step. */
  skippedFor?: string;
  /** The host also gets each of them by itself, as a test of the same name. */
  checks?: Check[];
  warnings?: Finding[];
  /** The server rightly refused the request, so the failures of its own tests are the request's fault too. */
  atFault?: boolean;
  inputs?: ChainedValue[];
  /** Set if the runner must add no credential: the headers that the spec's schemes use. */
  credentialHeaders?: string[];
  /** Tokens and the like that this request has used or received. */
  secrets?: string[];
  changes?: RecordChanges;
  /** The id among `changes` that stands for this request itself. It is void if the request never left. */
  intent?: string;
  /** These two come from the runtime of an earlier release, in place of `changes`. */
  created?: CreatedRecord;
  removed?: CreatedRecord;
}

export interface CommandEnd {
  /** Absent after a success. */
  failure?: string;
}
