import type { Place } from '../core/index.js';
import type { UncheckedBody } from './unchecked.js';

export interface Check {
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  findings: Finding[];
  /** Set on the skipped check of a body that could not be judged. */
  unchecked?: UncheckedBody;
}

/** One way in which an exchange departs from its contract. */
export interface Finding {
  side: 'provider' | 'request';
  part: 'route' | 'status' | 'media-type' | 'header' | 'parameter' | 'body' | 'capture' | 'expectation' | 'script';
  /** A JSONPath into the body, or the name of a header or a parameter. */
  at?: string;
  /** `at` as keys, for a place in the body. */
  keys?: (string | number)[];
  /** As in `Mismatch`. */
  mapKeys?: number[];
  /** The schema keyword that was broken, or `undeclared`. */
  keyword?: string;
  expected: string;
  /** As JSON or in words, cut short. */
  actual: string;
  /** The JSON type of what was there, if anything was. */
  actualType?: string;
  /** For a status that contradicts the `access` table. With `could`, it is a hole. */
  breach?: { actor: string; operation: string; could: boolean };
  /** The place in the spec. */
  pointer?: string;
  /** The line of the overrides that asks for it. */
  writtenAt?: Place;
}

/** `reader could DELETE /pets/{id}`. */
export function describeBreach({ actor, operation, could }: NonNullable<Finding['breach']>): string {
  return `${actor} ${could ? 'could' : 'could not'} ${operation}`;
}
