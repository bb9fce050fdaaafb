import type { Diagnostic, Expression, Json, Keys, Place, Template } from '../core/index.js';
import type {
  Actor,
  CaseIds,
  CredentialKey,
  LocalCommand,
  LocalFile,
  RabbitAction,
  RequestDrift,
  TestSpecExpectation,
  UserScript,
} from '../model/index.js';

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
  actors?: NamedActor[];
  access?: AccessRow[];
}

export interface NamedActor extends Positioned {
  name: string;
  /** What it has under `auth`. The values are among the `variables`, so that a secret is withheld like any other. */
  credentials: (CredentialKey & { written: string })[];
  headers?: Edits['headers'];
  login: UserStep[];
  /** The names among its `headers` that log it in. */
  credentialHeaders: string[];
}

export interface AccessRow extends Edits {
  actors: Actor[];
  /** Selectors. */
  operation: string[];
}

export interface Scenario extends Positioned {
  name: string;
  description?: string;
  /** Names, loaded in this order before the steps and cleared in reverse after them. */
  fixture: string[];
  /** For each step that has no `case` of its own. */
  case?: CaseIds;
  /** Why it is skipped. */
  skip?: string;
  steps: UserStep[];
}

export interface Invariant extends Positioned, Pick<NonNullable<Edits['expect']>, 'body' | 'that'> {
  name: string;
  /** Selectors. Without any, it holds for every reply. */
  operation?: string[];
}

/** A named state of the server. */
export interface Fixture extends Positioned {
  setup: UserStep[];
  teardown: UserStep[];
}

/** Something that is written in an overrides file. */
export interface Positioned {
  /** Where this entry, or a key inside it, was written. */
  placeOf(...keys: Keys): Place;
  /** As in `OverridePlace`. Absent unless it comes from an overrides file. */
  portableFile?: string;
}

/** What a rule or a step may say about a request. */
export interface Edits extends Positioned {
  /** `waybill learn` wrote it. It is a tested guess, and not the user's word. */
  learned?: boolean;
  as?: Actor;
  needs?: UserStep[];
  path?: Record<string, Template>;
  /** Here and in `headers` and `cookies`, null removes the parameter. */
  query?: Record<string, Template>;
  headers?: Record<string, Template>;
  cookies?: Record<string, Template>;
  /** JSONPath to value. */
  body?: Record<string, Template>;
  /** By the name of a part, or by `WHOLE_BODY`. */
  files?: Record<string, LocalFile | LocalFile[]>;
  remove?: string[];
  /** Variable to its source, as `captureSourceOf` reads it. */
  capture?: Record<string, string>;
  expect?: {
    /** Codes, or ranges such as `4XX`. */
    status?: string[];
    /** JSONPath to a JSON Schema (a map) or to the value that must be there. */
    body?: Record<string, Template>;
    that?: Expression[];
    /** As `body`, by name. Null means that the header is absent. */
    headers?: Record<string, Template>;
    withinMs?: number;
  };
  scripts?: Partial<Record<(typeof SCRIPT_KEYS)[number], UserScript>>;
  retry?: { forMs: number; everyMs: number };
  case?: CaseIds;
  /** Why it is skipped. `false` undoes the `skip` of an earlier rule. */
  skip?: string | false;
}

export const SCRIPT_KEYS = ['prerequest', 'test'] as const;

export const WHOLE_BODY = '$';

/** The key under which a rule sets the parameters of each place. */
export const PARAMETER_KEYS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const;

export interface OperationRule extends Edits {
  /** Selectors: an operationId, `POST /plan/{code}` or a glob. */
  operation: string[];
  /** Selectors of the operations that come first. */
  after?: string[];
  /** By place, as `formatLocation` writes it. */
  drift?: Record<string, RequestDrift['kind']>;
  /** The path parameters whose values `waybill learn` is still trying. None of them may become a record's key. */
  onTrial?: string[];
}

export interface TargetRule extends Positioned {
  /** JSONPath over the collection. */
  target: string;
  set?: Record<string, Json>;
  remove?: string[];
  /** It was checked on the whole collection, and is now applied to a part, where it may match nothing. */
  mayMiss?: boolean;
}

/** Has one of `operation`, `request` and, in a fixture, `command`. */
export interface UserStep extends Edits {
  name?: string;
  operation?: string;
  request?: { method: string; url: string; headers?: Record<string, Template>; body?: Template };
  command?: LocalCommand;
  /** Set if `request` goes to RabbitMQ, to publish or await a message. */
  rabbit?: RabbitAction;
  testSpec?: TestSpecExpectation;
}

/** What is wrong with a value, if anything. The caller adds the place. */
export type ValueFault = Omit<Diagnostic, 'place'> | undefined;
