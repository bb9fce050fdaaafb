// What a pact, a collection or an entry of the overrides depends on, in one form.
import type { Json, Keys, Place } from '../../core/index.js';
import type { ParameterPlace } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import type { Hit } from '../types.js';

/** In a path: any one field or item. */
export const ANY = Symbol('any member');
/** In a path: any number of steps, as `..` is in JSONPath. */
export const DEEP = Symbol('any depth');
export type Path = (string | number | typeof ANY | typeof DEEP)[];

/** Stands for a value of which not even the type is known. Any other text that holds a variable is some text. */
export const UNKNOWN = '{{?}}';

/** The name of a header that cannot be told. */
export const ANY_HEADER = '*';

export const ANY_SUCCESS = ['2XX', '3XX'];

/** An operation of the old spec, and what became of it. */
export interface Target {
  before: Operation;
  after?: Operation;
}

/** A part of a call that has a line of its own. */
export interface Written {
  place?: Place;
}

/** A value that a call sends. With neither `value` nor `isAbsent`, it only names the place. */
export interface Sent extends Written {
  in: ParameterPlace | 'body';
  /** Of a parameter. */
  name?: string;
  path: Path;
  value?: Json;
  isAbsent?: boolean;
  /** Whether what stands at these keys of `value` is a mere example of what is sent. */
  varies?(keys: Keys): boolean;
}

/** A place in a reply that a call depends on. */
export interface Read extends Written {
  /** In lower case. Absent for the body. */
  header?: string;
  path: Path;
  /** All that lies below the place is read too. */
  isWhole?: boolean;
  /** What it holds below the place is read too. */
  example?: Json;
  /** A reply that does not declare the place is left alone. */
  mayMiss?: boolean;
}

/** What a call depends on that cannot be looked into. */
export const WHOLE_REPLY: Read[] = [
  { path: [], isWhole: true },
  { header: ANY_HEADER, path: [] },
];

/** What a call needs of an operation as a whole. `id` is a name that the new spec no longer gives to it. */
export type Reliance = 'existence' | 'id' | 'credentials' | 'address';

/** One use of one operation. What it does not mention, it does not depend on. */
export interface Call {
  hit: Hit;
  target: Target;
  reliesOn: Reliance[];
  sent: Sent[];
  requestType?: Written & { mediaType: string };
  replyType?: Written & { mediaType: string };
  /** Codes and ranges, any of which passes. */
  statuses: Written & { passing: string[] };
  reads: Read[];
}
