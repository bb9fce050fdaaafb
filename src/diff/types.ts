import type { Json, Place } from '../core/index.js';
import type { Direction } from '../schema/index.js';
import type { Level, Rule } from './rules.js';

/** One thing as the old spec has it, and as the new one has. */
export interface Sides<T> {
  before: T;
  after: T;
}

/** One place in one operation that a change reaches. */
export interface Use {
  /** `GET /pets/{id}`, as the old spec has it, unless the operation is new. */
  operation: string;
  operationId?: string;
  part: 'operation' | 'security' | 'parameter' | 'body' | 'status' | 'header';
  /** Absent if the change is about the operation as a whole. */
  direction?: Direction;
  /** Of a parameter. */
  in?: string;
  /** Of a parameter or a header. */
  name?: string;
  status?: string;
}

export interface PlaceInSpec extends Place {
  /** Of what has changed, or of what holds it in a spec that lacks it. */
  pointer: string;
}

/** What tells one change from all others, in any pair of specs. */
export interface ChangeKey {
  rule: Rule;
  /** What has changed: `Label.color`, `GET /labels query parameter limit`. */
  at: string;
  keyword?: string;
  from?: Json;
  to?: Json;
}

export interface SpecChange extends ChangeKey {
  level: Level;
  /** It follows `at` in a sentence: `was removed`. */
  message: string;
  /** The schema or the operation that `at` is a part of. */
  owner: string;
  /** The owner, if it is a named schema that both specs have here. */
  schema?: string;
  /** The schema that stands in the owner's place in the new spec, if it has another name. */
  newOwner?: string;
  /** The name of the field that came, went, or became required or optional. */
  field?: string;
  /** The pointer of the alternative that was removed, in the old spec. */
  alternative?: string;
  old: PlaceInSpec;
  new: PlaceInSpec;
  /** Of a change that may break, only those where it may: a tighter bound leaves out the replies. */
  uses: Use[];
  /** The diff is so large that `uses` has only the first. */
  hasMoreUses?: boolean;
  /** An accepted break keeps its level, and fails nothing. */
  accepted?: { reason: string };
  /** The user's rules and steps that depend on it. Only a change that is not compatible has these and `consumers`. */
  overrides?: Hit[];
  consumers?: Hit[];
}

/** Something outside the spec that depends on what has changed. */
export interface Hit {
  /** Of a consumer, or of an entry of the overrides. */
  name: string;
  /** The interaction or the request of a consumer. */
  detail?: string;
  place?: Place;
}

export interface Diff {
  status: 'passed' | 'failed';
  old: { file: string; version: string };
  new: { file: string; version: string };
  /** An accepted change counts only as accepted. */
  counts: Record<Level | 'accepted', number>;
  /** The worst first. */
  changes: SpecChange[];
  /** The entries of the accepted breaks that match no change. */
  unusedAcceptances: Place[];
}
