import type { Expression, Template } from '../core/index.js';
import type { Schema } from '../schema/index.js';
import type { Written } from './written.js';

/** Taken from a reply with a status that passes, or any 2xx or 3xx. A folder's captures are its own. */
export interface Capture extends Written {
  variable: string;
  /** The first that gives a value counts. */
  from: CaptureSource[];
  /** Turns an id into the type that its users declare. */
  as?: 'string' | 'integer';
  /** When set, finding nothing is no failure: the steps that need the value are skipped, for this reason. */
  skipReason?: string;
  /** Teardown needs it, so it outlives its folder. */
  shared?: boolean;
  /** It names the record that the step makes, so a write may use it only if that record is proved to be new. */
  isKey?: boolean;
}

export type CaptureSource =
  /** A JSONPath; the first match counts. */
  | { body: string }
  /** With `segment`, the header is a URL, and the value is that path segment, counted from the end (0 is the last). */
  | { header: string; segment?: number; type?: 'integer' }
  /** The name of a cookie that the reply sets, or else that the request has sent. */
  | { cookie: string }
  /** A JSONPath over the body that was sent. */
  | { request: string }
  | { value: Template };

export type Expectation = BodyExpectation | HeaderExpectation | TimeExpectation | ExpressionExpectation;

export type BodyExpectation = Written & { path: string } & Wanted;

/** A header that equals null must be absent. */
export type HeaderExpectation = Written & { header: string } & Wanted;

type Wanted = { equals: Template } | { schema: Template };

export interface TimeExpectation extends Written {
  withinMs: number;
}

export interface ExpressionExpectation extends Written {
  /** JavaScript over `body`, `status`, `headers`, `request` and `vars`. */
  that: Expression;
}

/** Checked on every reply. A path that a reply does not hold is no failure. */
export interface PlannedInvariant {
  name: string;
  /** The keys of the operations that it is limited to. */
  operations?: string[];
  expectations: Expectation[];
}

/** What a test spec expects of a reply or a message. Each `pointer` is a place in it. */
export interface TestSpecExpectation {
  /** Of the status, for a reply. */
  pointer?: string;
  headers?: { name: string; value: string; pointer: string }[];
  /** A bare `$ref` into the API's schemas. */
  body?: Schema;
  /** Those that the headers and the schema name. */
  variables?: string[];
}
