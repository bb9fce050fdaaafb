// What a run does, one step at a time.
import type { Json, Place } from '../core/index.js';
import type { FreshValue } from '../schema/index.js';
import type { Actor } from './credential.js';
import type { Capture, Expectation, TestSpecExpectation } from './expectation.js';
import type { RabbitAction } from './message.js';
import type { Creation, Listing, RecordRef } from './record.js';
import type { FieldLocation, PlannedRequest } from './request.js';
import type { UserScript } from './script.js';
import type { Skip } from './skip.js';
import type { OverridePlace } from './written.js';

export type Step = HttpStep | MessageStep | CommandStep | CleanupStep;

/** The steps that send a request. */
export type RequestStep = Exclude<Step, CommandStep>;

interface StepBase {
  /** Unique in its plan, and the same from build to build. */
  key: string;
  /** The key that earlier releases gave it, if that is another. Baselines and test management systems may hold it. */
  formerKey?: string;
  /** Plain text. */
  name: string;
  role: Role;
  /** Whether waybill made it from the spec, or the user wrote it as a step. */
  origin: 'inferred' | 'user';
  /** It may change the server, so `--read-only` holds it back. */
  writes: boolean;
  /** The run cannot undo it and no override names it, so `--reversible` holds it back. */
  irreversible?: boolean;
  skip?: Skip;
  /** It is sent only if these earlier steps, of its folder or of Setup, went a certain way. */
  after?: Condition[];
  /** The names of the steps that an override's `after` has put before it. */
  follows?: string[];
  cases?: CaseIds;
  sources: ValueSource[];
}

/** How a name such as `shelves/1` goes into a path: as it is, or by the id that follows its collection. */
export type NameInPath = { whole: true } | { idAfter: string };

interface Sending {
  request: PlannedRequest;
  /** Absent for the default actor. */
  actor?: Actor;
  /** The variables of which that actor has its own. */
  actorVariables?: string[];
  /** Variables made anew just before the request. */
  fresh?: Record<string, FreshValue>;
  /** Variables that stand alone in an optional field or parameter, which is left out if they were never made. */
  optional?: string[];
  /** Values for variables that were never made. */
  fallbacks?: Record<string, Json>;
  /** For a read: the variables of the shared record, by those of the folder's own, whose create may be refused. */
  substitutes?: Record<string, string>;
  /** The variables whose values may hold slashes that belong to the path. */
  names?: Record<string, NameInPath>;
  /** The URL that shows the record which it makes or changes, as a template for what follows the base URL. */
  read?: string;
  /** The variables in which it sends that record's ETag or version. */
  versions?: string[];
}

/** What is taken from a reply or a message, and what is asked of it. */
interface Examining {
  captures?: Capture[];
  expectations?: Expectation[];
  testSpec?: TestSpecExpectation;
}

/** A request to the server under test. */
export interface HttpStep extends StepBase, Sending, Examining {
  kind: 'http';
  /** The key of the operation whose contract judges the reply. Without one, any 2xx or 3xx passes. */
  operation?: string;
  /** The statuses that pass, in place of the declared successes. */
  status?: string[];
  statusAt?: OverridePlace;
  /** They run on a reply that the expectations apply to. */
  testScripts?: UserScript[];
  retry?: { forMs: number; everyMs: number };
  /** What a success has made, whatever the checks say. */
  creates?: Creation;
  /** What a success has deleted. */
  removes?: RecordRef;
  /** For another write that outlasts the run: why it does. */
  leaves?: string;
  /** The keys of the user's earlier steps whose writes it undoes. */
  undoes?: string[];
  lists?: Listing;
  /** For a step that a clean-up needs: that clean-up. It is sent for each of its records. */
  serves?: Pick<CleanupStep, 'resource' | 'madeBy' | 'actor'>;
  probe?: ProbeKind;
  /** Set for a test of the `access` table. */
  access?: Access;
  /** It expects a refusal, and only a cookie from its actor's login can tell the server who sends it. */
  needsCookie?: boolean;
  /** It is such a test, or makes the records for one. Drift that its folder has reported is not reported again. */
  forAccess?: boolean;
  /** For such a test: the key of the operation's usual step. Unless that was accepted, a 404 proves nothing. */
  control?: string;
  /** What a passing status shows, in words: the name of the status check. */
  claim?: string;
  /** Sent with no credential at all, or with made-up ones, wherever the real ones come from. */
  credentials?: 'none' | 'wrong';
  /** Overrides shaped the request, so it is judged against the spec too, to tell whose side a failure is. */
  judgeRequest?: boolean;
}

/** A request to RabbitMQ's management API, which publishes a message or helps to await one. */
export interface MessageStep extends StepBase, Sending, Examining {
  kind: 'message';
  rabbit: RabbitAction;
}

/** A shell line that the runner runs on its own machine. */
export interface CommandStep extends StepBase {
  kind: 'command';
  command: LocalCommand;
}

/** Deletes the records of one resource that are left, one request each. With none left, it gives no result. */
export interface CleanupStep extends StepBase, Sending {
  kind: 'cleanup';
  role: 'cleanup';
  /** The key of the operation that deletes one. */
  operation: string;
  resource: string;
  /** The variable of the identity, if that is one key and no parent. */
  soleKey?: string;
  /** Limits it to the records that the steps with these keys made. */
  madeBy?: string[];
}

export function sendsRequest(step: Step): step is RequestStep {
  return step.kind !== 'command';
}

export function isHttp(step: Step): step is HttpStep {
  return step.kind === 'http';
}

export function operationOf(step: Step): string | undefined {
  return step.kind === 'http' || step.kind === 'cleanup' ? step.operation : undefined;
}

export function capturesOf(step: Step): Capture[] {
  return ('captures' in step && step.captures) || [];
}

export function capturedVariables(steps: Step[]): string[] {
  return steps.flatMap(capturesOf).map(({ variable }) => variable);
}

export function expectationsOf(step: Step): Expectation[] {
  return ('expectations' in step && step.expectations) || [];
}

export function scriptsOf(step: Step): Record<'prerequest' | 'test', UserScript[]> {
  return {
    prerequest: (sendsRequest(step) && step.request.scripts) || [],
    test: (isHttp(step) && step.testScripts) || [],
  };
}

/** No run need supply these. */
export function variablesSetByScripts(steps: Step[]): string[] {
  const scripts = steps.filter(({ skip }) => !skip).flatMap((step) => Object.values(scriptsOf(step)).flat());
  return [...new Set(scripts.flatMap(({ sets }) => sets))];
}

/** What the `access` table says of an actor and an operation. */
export interface Access {
  /** No status that passes is a success. */
  isForbidden: boolean;
  /** The statuses that pass. */
  status: string[];
}

/** Whether a step or its result is a probe or a test of access, and so not the usual request of its operation. */
export function isVariation({ probe, access }: Pick<HttpStep, 'probe' | 'access'>): boolean {
  return Boolean(probe ?? access);
}

export interface Condition {
  /** A step's key. */
  step: string;
  /** `accepted` is a 2xx or 3xx and `refused` a 4xx, whatever the checks say. `done`: a scenario can go on after it. */
  was: 'passed' | 'done' | 'accepted' | 'refused';
  /** `idle` gives no result at all. */
  otherwise: 'block' | 'skip' | 'idle';
}

/** `setup` and `teardown` steps prepare and undo; a `cleanup` step is sent only if something is left to delete. */
export type Role = 'setup' | 'test' | 'cleanup' | 'teardown';

/** Where one value of a request comes from. */
export interface ValueSource {
  location: FieldLocation;
  /** The location as it is printed: `path.id`, `query.team`, or a JSONPath into the body. */
  place: string;
  variable?: string;
  /** The name of the step that makes it. */
  step?: string;
  /** It is the key, as the spec names it, of a record that `step` made and that this request reads. */
  isOwnRecord?: boolean;
  rule: string;
  why: string;
}

export const PROBE_KINDS = ['minimal', 'examples', 'invalid', 'auth', 'lifecycle'] as const;

export type ProbeKind = (typeof PROBE_KINDS)[number];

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
