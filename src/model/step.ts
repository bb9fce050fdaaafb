// What a run does, one step at a time.
import type { Json, Place, Template } from '../core/index.js';
import type { FreshValue, Schema } from '../schema/index.js';
import type { RabbitStep } from './message.js';

export interface Step {
  /** Unique in its plan, and the same from build to build. */
  key: string;
  /** Plain text. */
  name: string;
  role: Role;
  /** The key of the operation whose contract judges the reply. Without one, any 2xx or 3xx passes. */
  operation?: string;
  request: PlannedRequest;
  /** Run on this machine in place of the request, which is then a placeholder. */
  command?: LocalCommand;
  /** The request goes to RabbitMQ, for this purpose. */
  rabbit?: RabbitStep;
  /** What a test spec expects of the reply, or of the message. */
  promised?: Promised;
  /** Why it is not sent. */
  skip?: string;
  /** It is the safety rules that skip it. */
  guarded?: boolean;
  /** Variables made anew just before the request. */
  fresh?: Record<string, FreshValue>;
  /** Values for variables that were never made. */
  fallbacks?: Record<string, Json>;
  /** Variables that stand alone in an optional field or parameter, which is left out if they were never made. */
  optional?: string[];
  captures?: Capture[];
  /** The statuses that pass, in place of the declared successes. */
  status?: string[];
  expectations?: Expectation[];
  retry?: { forMs: number; everyMs: number };
  cases?: CaseIds;
  /** What a 2xx or 3xx reply has made, whatever the checks say. */
  creates?: RecordRef;
  /** What a 2xx, 404 or 410 reply has shown to be gone. */
  removes?: RecordRef;
  /** For a `cleanup` step: the resource whose remaining records it deletes, one request each. */
  cleans?: string;
  /** Limits `cleans` to the records that the steps with these keys made. */
  madeBy?: string[];
  sources: ValueSource[];
  /** It is sent only if these earlier steps, of its folder or of Setup, went a certain way. */
  after?: Condition[];
  probe?: ProbeKind;
  /** What a passing status shows, in words: the name of the status check. */
  claim?: string;
  /** Sent with no credential at all, or with made-up ones, wherever the real ones come from. */
  credentials?: 'none' | 'wrong';
  /** Overrides shaped the request, so it is judged against the spec too, to tell whose side a failure is. */
  judgeRequest?: boolean;
}

export interface Condition {
  /** A step's key. */
  step: string;
  /** `accepted` is a 2xx or 3xx and `refused` a 4xx, whatever the checks say. */
  was: 'passed' | 'accepted' | 'refused';
  /** `idle` gives no result at all. */
  otherwise: 'block' | 'skip' | 'idle';
}

/** `setup` and `teardown` steps prepare and undo; a `cleanup` step is sent only if something is left to delete. */
export type Role = 'setup' | 'test' | 'cleanup' | 'teardown';

export interface PlannedRequest {
  method: string;
  /** A template: a path under the base URL, with `{name}` for each path parameter, or a user's absolute URL. */
  url: string;
  parameters: PlannedParameter[];
  body?: PlannedBody;
  /** As in `Operation`. */
  security: Record<string, string[]>[];
}

export interface PlannedParameter extends Serialisation {
  in: ParameterPlace;
  name: string;
  value: Template;
  /** Set by an override, so it beats a `--header` of the same name. */
  overridden?: boolean;
}

export interface PlannedBody {
  /** Concrete: never a wildcard. */
  mediaType: string;
  value: Template;
  encoding?: Record<string, Serialisation>;
  /** The multipart fields that are sent as files, with their value as the content. */
  files?: string[];
}

/** Taken from a reply with a status that passes, or any 2xx or 3xx. A folder's captures are its own. */
export interface Capture {
  variable: string;
  /** The first that gives a value counts. */
  from: CaptureSource[];
  /** Turns an id into the type that its users declare. */
  as?: 'string' | 'integer';
  /** When set, finding nothing is no failure: the steps that need the value are skipped, for this reason. */
  excuse?: string;
  /** Teardown needs it, so it outlives its folder. */
  shared?: boolean;
}

export type CaptureSource =
  /** A JSONPath; the first match counts. */
  | { body: string }
  /** With `segment`, the header is a URL, and the value is that path segment, counted from the end (0 is the last). */
  | { header: string; segment?: number; type?: 'integer' }
  | { value: Template };

export type Expectation =
  | { path: string; equals: Template }
  | { path: string; schema: Template }
  /** JavaScript over `body`, `status`, `headers`, `request` and `vars`. */
  | { that: string };

/** Checked on every reply. A path that a reply does not hold is no failure. */
export interface PlannedInvariant {
  name: string;
  /** The keys of the operations that it is limited to. */
  operations?: string[];
  expectations: Expectation[];
}

export interface RecordRef {
  resource: string;
  /** The variables of the resource's `cleanup` step, and their values for this record. */
  identity: Record<string, Template>;
}

/** Where one value of a request comes from. */
export interface ValueSource {
  /** `path.id`, `query.team`, or a JSONPath into the body. */
  place: string;
  variable?: string;
  /** The name of the step that makes it. */
  step?: string;
  rule: string;
  why: string;
}

export const PROBE_KINDS = ['minimal', 'examples', 'invalid', 'auth', 'lifecycle'] as const;

export type ProbeKind = (typeof PROBE_KINDS)[number];

export type ParameterPlace = 'path' | 'query' | 'header' | 'cookie';

/** How a value is written into a URL, a header or a form, with OpenAPI's defaults filled in. */
export interface Serialisation {
  style: Style;
  explode: boolean;
  allowReserved?: boolean;
  /** Set when the value is written in this media type instead of a style. */
  mediaType?: string;
}

/** Ids by test management system. Those under `case` hold for any. */
export type CaseIds = Record<string, string[]>;

export interface LocalCommand {
  /** A shell line. It holds no variable, so that no value can become shell code. */
  run: string;
  /** Absolute: the folder of the file that holds it. */
  cwd: string;
  timeoutMs?: number;
  place?: Place;
}

/** What a test spec expects of a reply or a message. Each `pointer` is a place in it. */
export interface Promised {
  /** Of the status, for a reply. */
  pointer?: string;
  headers?: { name: string; value: string; pointer: string }[];
  /** A bare `$ref` into the API's schemas. */
  body?: Schema;
  /** Those that the headers and the schema name. */
  variables?: string[];
}

export type Style =
  'simple' | 'label' | 'matrix' | 'form' | 'spaceDelimited' | 'pipeDelimited' | 'tabDelimited' | 'deepObject';
