import type { Expression, Json, Keys, Place, Template } from '../core/index.js';
import type { CaseIds, LocalCommand, RabbitAction, TestSpecExpectation } from '../model/index.js';

/** All overrides files of a run, joined in the order given. */
export interface Overrides {
  variables: Record<string, Template>;
  setup: UserStep[];
  rules: OperationRule[];
  targets: TargetRule[];
  teardown: UserStep[];
  scenarios?: Scenario[];
  invariants?: Invariant[];
  fixtures?: Record<string, Fixture>;
}

export interface Scenario extends Located {
  name: string;
  description?: string;
  /** Names, loaded in this order before the steps and cleared in reverse after them. */
  fixture: string[];
  /** For each step that has no `case` of its own. */
  case?: CaseIds;
  /** The reason. */
  skip?: string;
  steps: UserStep[];
}

export interface Invariant extends Located, Pick<NonNullable<Edits['expect']>, 'body' | 'that'> {
  name: string;
  /** Selectors. Without any, it holds for every reply. */
  operation?: string[];
}

/** A named state of the server. */
export interface Fixture extends Located {
  setup: UserStep[];
  teardown: UserStep[];
}

export interface Located {
  /** Where this entry, or a key inside it, was written. */
  placeOf(...keys: Keys): Place;
}

/** What a rule or a step may say about a request. */
export interface Edits extends Located {
  path?: Record<string, Template>;
  /** Null takes a parameter out; so in `headers` and `cookies`. */
  query?: Record<string, Template>;
  headers?: Record<string, Template>;
  cookies?: Record<string, Template>;
  /** JSONPath to value. */
  body?: Record<string, Template>;
  remove?: string[];
  /** Variable to JSONPath, or to `header:Name`. */
  capture?: Record<string, string>;
  expect?: {
    /** Codes, or ranges such as `4XX`. */
    status?: string[];
    /** JSONPath to a JSON Schema (a map) or to the value that must be there. */
    body?: Record<string, Template>;
    that?: Expression[];
  };
  retry?: { forMs: number; everyMs: number };
  case?: CaseIds;
  /** The reason; `false` undoes an earlier rule's. */
  skip?: string | false;
}

export interface OperationRule extends Edits {
  /** Selectors: an operationId, `POST /plan/{code}` or a glob. */
  operation: string[];
}

export interface TargetRule extends Located {
  /** JSONPath over the collection. */
  target: string;
  set?: Record<string, Json>;
  remove?: string[];
}

/** Has one of `operation`, `request` and, in a fixture, `command`. */
export interface UserStep extends Edits {
  name?: string;
  operation?: string;
  request?: { method: string; url: string; headers?: Record<string, Template>; body?: Template };
  command?: LocalCommand;
  /** `request` goes to RabbitMQ, for this purpose. */
  rabbit?: RabbitAction;
  testSpec?: TestSpecExpectation;
}
