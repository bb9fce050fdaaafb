// What the code in Postman's sandbox and the runner outside it agree on.
import type { ChainedValue, Check, CreatedRecord, Finding, ProbeKind, Role } from '../model/index.js';

/** A local variable with the `Note` of the request in hand, as JSON. Each script of a request overwrites it. */
export const NOTE_VARIABLE = 'waybill.note';

/** A collection variable with all that a run has captured and created, as JSON. */
export const STATE_VARIABLE = 'waybill.state';

/** `true` makes an undeclared field a failure. */
export const STRICT_VARIABLE = 'waybill.strict';

/** A local variable that makes the next request skip itself, with its value as the reason. */
export const SKIP_VARIABLE = 'waybill.skip';

/**
 * A global that names the lane, under waybill's own runner. Lanes may share a sandbox, and the runner does the waiting
 * between two tries, so that it can cut a wait short.
 */
export const LANE_VARIABLE = 'waybill.lane';

/** A local variable with the `CommandEnd` of the step in hand, as JSON. */
export const COMMAND_VARIABLE = 'waybill.command';

export const BASE_URL_VARIABLE = 'baseUrl';

/** The first and the last top-level folder. No other folder of a built collection has these names. */
export const SETUP_FOLDER = 'Setup';
export const TEARDOWN_FOLDER = 'Teardown';

/** What Newman's own events cannot tell about one attempt at a request. */
export interface Note {
  /** The id of the item that it speaks of. */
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
  /** The name of the step at the root of a block. */
  blockedBy?: string;
  /** Each is also a `pm.test` of the same name. */
  checks?: Check[];
  warnings?: Finding[];
  /** The server rightly refused the request, so the failures of its own tests are the request's too. */
  atFault?: boolean;
  inputs?: ChainedValue[];
  /** Set if the runner must add no credential: the headers that the spec's schemes use. */
  credentialHeaders?: string[];
  /** Tokens and the like that came to light in this request. */
  secrets?: string[];
  created?: CreatedRecord;
  removed?: CreatedRecord;
}

export interface CommandEnd {
  /** Absent after a success. */
  failure?: string;
}
