import type { Json } from '../../core/index.js';
import type { TrackedRecord } from '../../model/index.js';
import type { RuntimeHost } from '../host.js';
import type { AttemptReport } from '../protocol.js';
import type { CapturedValue, State } from '../state.js';
import type { PrepareOptions } from '../types.js';
import type { VariableValues } from '../values.js';
import type { Reader } from './reader.js';

/** What it takes to follow the records of one attempt at a request. */
export interface RecordContext {
  host: RuntimeHost;
  state: State;
  step: PrepareOptions;
  report: AttemptReport;
  reader: Reader;
  /** The value that each variable had in the request. */
  resolved: Map<string, Json>;
  /** The variables as the request saw them, except for those in `captured`. */
  values(captured: CapturedValue[]): VariableValues;
}

/** The records that a request's path names. */
export interface Addressed {
  all: TrackedRecord[];
  /** The one whose own address the path is. */
  own?: TrackedRecord;
}
