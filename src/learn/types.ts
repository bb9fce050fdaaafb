import type { Template } from '../core/index.js';
import type { FieldLocation, RequestDrift } from '../model/index.js';

/** One entry of a learned rule. With neither `value` nor `source`, it leaves the place out. */
export interface Change {
  location: FieldLocation;
  value?: Template;
  source?: Source;
  /** What the server answered without it. */
  said?: string;
  drift?: RequestDrift['kind'];
  /** It is part of a try of a read. Until that has worked, the clean-up must not go by it. */
  isOnTrial?: boolean;
}

/** Where a borrowed value is captured. */
export interface Source {
  /** The key of the operation whose reply holds it. */
  operation: string;
  /** A JSONPath, or `header:Name`. */
  from: string;
  /** The place takes a list, and gets one with this value. */
  asList?: boolean;
}

/** By the key of the operation whose request they change. */
export type Repairs = Map<string, Change[]>;
