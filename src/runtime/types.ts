// What a collection's scripts tell the runtime.
import type { Expression, Json } from '../core/index.js';
import type {
  CleanupStep,
  Expectation,
  ExpressionExpectation,
  HttpStep,
  MessageStep,
  PlannedInvariant,
  Role,
  SecurityScheme,
  Serialisation,
  TestSpecExpectation,
  Written,
} from '../model/index.js';
import type { RequestContract, Route, Router, Schema, Schemas, Validator } from '../schema/index.js';

/** The data that all steps of a collection share. */
export interface Shared {
  /** By operation key. */
  contracts: Record<string, Contract>;
  schemas: Schemas;
  schemes: Record<string, Scheme>;
  /** The variables that are not strings. Postman holds them as JSON text. */
  typed: string[];
  /** The captured variables that are sent as credentials. */
  secret?: string[];
  /** The keys of the steps whose requests overrides have shaped, and which are therefore judged too. */
  shaped?: string[];
  /** The base paths of the spec's servers, for routing hand-written requests. */
  basePaths?: string[];
}

/** The shared data, with what the runtime makes of it once. */
export interface CompiledShared extends Shared {
  validator: Validator;
  router: Router<RoutedContract>;
  invariants: RunnableInvariant[];
}

export interface Contract {
  pointer: string;
  /** By status: the successes, and what a step expects instead. */
  replies: Record<string, ReplyContract>;
  /** Only where the user has shaped a request. */
  request?: RoutedContract;
}

export interface RoutedContract extends Omit<Route, 'parameters'>, RequestContract {
  key: string;
  id?: string;
}

export interface ReplyContract {
  pointer: string;
  content?: MediaContract[];
  headers?: { name: string; required?: boolean; schema?: Schema; pointer: string }[];
}

export interface MediaContract {
  mediaType: string;
  schema?: Schema;
  itemSchema?: Schema;
}

/** `scopes` are all that the collection's requests ask for. */
export type Scheme = SecurityScheme & { scopes?: string[] };

export interface PrepareOptions
  extends
    Pick<
      HttpStep,
      'key' | 'operation' | 'probe' | 'after' | 'credentials' | 'fresh' | 'fallbacks' | 'optional' | 'captures'
    >,
    Partial<Pick<HttpStep, 'writes' | 'creates' | 'removes' | 'leaves' | 'undoes' | 'lists' | 'read' | 'versions'>>,
    Pick<HttpStep, 'substitutes' | 'names' | 'actor' | 'actorVariables' | 'access' | 'needsCookie' | 'serves'>,
    Partial<Pick<MessageStep, 'rabbit'>>,
    Pick<CleanupStep, 'madeBy' | 'soleKey'> {
  /** `test` if absent. */
  role?: Role;
  /** Why it is not sent, in words. */
  skip?: string;
  /** For a clean-up: the resource whose records it deletes. */
  cleans?: string;
  operationId?: string;
  folder: string;
  security?: Record<string, string[]>[];
  /** How to write variables into `query.ids`, `header.X-Ids` or `form.ids`, where that is not the usual way. */
  styles?: Record<string, Serialisation>;
  /** Variables that only the expectations name. */
  needs?: string[];
  /** Variables that the step's own pre-request scripts set. */
  deferred?: string[];
  /** Captures become ordinary variables too, for hand-written requests. */
  exposes?: boolean;
  /** The `after` of a later step names it. */
  watched?: boolean;
  /** It is a local command, whose text only the runner has. */
  command?: boolean;
}

export interface JudgeOptions extends Pick<
  HttpStep,
  'status' | 'statusAt' | 'claim' | 'forAccess' | 'control' | 'retry'
> {
  testSpec?: TestSpecExpectation;
  expect?: RunnableExpectation[];
}

/** Of a script from the overrides. */
export interface ScriptOptions extends Written {
  /** The variables that it reads. */
  reads?: string[];
}

export interface ObserveOptions {
  /** What the URLs of the spec's API begin with, as templates. Absent without a spec. */
  roots?: string[];
  /** The requests whose own tests expect a refusal, each as the names of its folders and its own. */
  negative?: string[][];
}

export type RunnableExpectation = Exclude<Expectation, ExpressionExpectation> | RunnableExpression;

export interface RunnableExpression extends Written, Pick<Expression, 'paths' | 'requiredVariables' | 'expectsText'> {
  /** As the user wrote it. */
  that: string;
  holds(subject: Subject): unknown;
}

export interface RunnableInvariant extends Omit<PlannedInvariant, 'expectations'> {
  expectations: RunnableExpectation[];
}

/** The names that an `expect.that` expression can use. */
export interface Subject {
  body: Json | undefined;
  status: number;
  headers: Record<string, string | undefined>;
  request: {
    method: string;
    url: string;
    headers: Record<string, string | undefined>;
    query: Record<string, string>;
    body: Json | undefined;
  };
  vars: Record<string, Json | undefined>;
}
