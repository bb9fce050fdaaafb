import { type Json, decodeCookie, isObject, stringifyJson, toText, tryParseJson } from '../core/index.js';
import type { Actor, Condition, CreatedRecord, TrackedRecord } from '../model/index.js';
import { SETUP_FOLDER } from './protocol.js';

/** All that a run remembers. It is made of lists, so that no name can clash with a built-in key. */
export interface State {
  /** What Setup left, and the captures that Teardown needs from other folders. */
  shared: StateScope;
  /** What the steps of the current folder left. It is dropped when the next folder starts. */
  folder: FolderState;
  /** What the run created and has not yet seen deleted, oldest first. */
  createdRecords: TrackedRecord[];
  logins: Login[];
  cookies?: KeptCookie[];
  /** The run's records that their own read has not found. */
  strays?: Stray[];
  /** The base URL that all this belongs to. */
  server?: string;
  /** The states of the other servers that requests have gone to since the run began. */
  elsewhere?: State[];
  /** The server has answered at least once. */
  answered?: boolean;
  /** While the server is down: when the clean-up stops waiting for it, in epoch milliseconds. */
  outageEndsAt?: number;
  /** How long the clean-up has waited for conflicts to end. */
  conflictMs?: number;
  /** The kinds of work behind a 202 that did not end in time. */
  overdue?: string[];
}

/** What steps leave for later steps. */
interface StateScope {
  captures: CapturedValue[];
  outcomes: StepOutcome[];
  reportedDrift: ReportedDrift[];
  /** The ids of other people's records, by the list that showed them. */
  listed?: { url: string; ids: string[] }[];
}

export interface FolderState extends StateScope {
  name: string;
  /** Whether the folder has sent anything. */
  begun?: boolean;
  /** The credentials that the folder had captured when it made a record. */
  creators?: { record: string; credentials: CapturedValue[] }[];
  /** Each time that the server has not let a clean-up delete a record. */
  refusals?: { record: string; actor?: string }[];
  /** The id of the first request that the coming clean-up needs. */
  cleanupStart?: string;
}

/** Without `value`, the variable is unavailable, and `step` is the root cause. */
export interface CapturedValue {
  variable: string;
  step: string;
  value?: Json;
  /** Why steps that need the value are skipped, not blocked. */
  skipReason?: string;
  /** `step` is not the step that captures the value, but an earlier one that kept that step from being sent. */
  indirect?: boolean;
  /** The id of the run's record, if its create captured the value. */
  record?: string;
  /** Why no write may use it. */
  unproved?: string;
  /** Setup took it from this cookie. It follows the cookie, since a server may renew a CSRF token with any reply. */
  cookie?: Pick<KeptCookie, 'actor' | 'name'>;
  /** A step that a clean-up needs has captured it. */
  forCleanup?: boolean;
}

/** How a step went. It is kept only if the `after` of a later step names it. */
export interface StepOutcome {
  key: string;
  /** The step's name. If it was not sent, the name of the step that is the root cause. */
  step: string;
  /** Absent if it was not sent. */
  was?: Record<Condition['was'], boolean>;
  skipReason?: string;
}

/** The differences from the spec that an operation's usual request has reported. */
interface ReportedDrift {
  operation: string;
  signatures: string[];
}

export interface Stray {
  key: string;
  record: TrackedRecord;
  /** The resources that it is not a record of. */
  lookedIn: string[];
}

export interface Login {
  /** A digest of the scheme, its settings and the scopes. */
  id: string;
  token?: string;
  /** In epoch milliseconds; absent if the token does not expire. */
  renewAt?: number;
  /** Renewals after a 401 since the server last took a token. */
  renewals?: number;
  failure?: { reason: string; error?: string; worthRetrying: boolean };
}

export interface KeptCookie {
  actor: Actor;
  name: string;
  /** As the server wrote it. */
  value: string;
  /** With a dot at its start, it holds for subdomains too. */
  host: string;
  path: string;
  /** In epoch milliseconds. One that has expired stays, so that lanes can tell each other of its end. */
  expiresAt?: number;
}

/** Equal for a cookie and the one that replaces it. */
export function cookieId({ actor, host, path, name }: KeptCookie): string {
  return JSON.stringify([actor, host, path, name]);
}

export function emptyState(): State {
  return { shared: emptyScope(), folder: emptyFolder(SETUP_FOLDER), createdRecords: [], logins: [] };
}

export function emptyFolder(name: string): FolderState {
  return { name, ...emptyScope() };
}

function emptyScope(): StateScope {
  return { captures: [], outcomes: [], reportedDrift: [] };
}

/** The state in the value of `STATE_VARIABLE`. That is empty before a run, or holds what another version left there. */
export function parseState(text: unknown): State {
  const stored = typeof text === 'string' ? tryParseJson(text) : undefined;
  return isObject(stored) && isObject(stored.shared) ? { ...emptyState(), ...stored } : emptyState();
}

/** The captures that the current folder can use, its own first. */
export function visibleCaptures({ folder, shared, cookies }: State): CapturedValue[] {
  const ofSetup = cookies ? shared.captures.map((capture) => withCurrentCookie(capture, cookies)) : shared.captures;
  return [...folder.captures, ...ofSetup];
}

function withCurrentCookie(capture: CapturedValue, cookies: KeptCookie[]): CapturedValue {
  const { cookie } = capture;
  const current = cookie && cookies.findLast(({ actor, name }) => actor === cookie.actor && name === cookie.name);
  return current?.value ? { ...capture, value: decodeCookie(current.value) } : capture;
}

/** What lanes share as they run. */
export type Sessions = Pick<State, 'logins' | 'cookies'>;

/** `latest`, with what a lane has changed from `before` to `after`. */
export function withSessionChanges(latest: Sessions, before: Sessions, after: Sessions): Sessions {
  const cookies = withChanges(before.cookies ?? [], after.cookies ?? [], cookieId, latest.cookies);
  return {
    logins: withChanges(before.logins, after.logins, ({ id }) => id, latest.logins),
    cookies: cookies.length > 0 ? cookies : undefined,
  };
}

export function findCapture(captures: CapturedValue[], name: string): CapturedValue | undefined {
  return captures.find(({ variable }) => variable === name);
}

/** Where the current step leaves things for later ones. */
export function currentScope(state: State): StateScope {
  return state.folder.name === SETUP_FOLDER ? state.shared : state.folder;
}

/**
 * If a step was skipped, the variable keeps its earlier value in the same scope. If the step failed, the variable
 * becomes unavailable, so that later steps are blocked.
 */
export function keepCapture(state: State, capture: CapturedValue, shared = false): void {
  const scopes = shared ? [state.shared, currentScope(state)] : [currentScope(state)];
  for (const scope of scopes) {
    const earlier = findCapture(scope.captures, capture.variable);
    if (capture.skipReason !== undefined && earlier?.value !== undefined) continue;
    scope.captures = [...scope.captures.filter(({ variable }) => variable !== capture.variable), capture];
  }
}

/** A key that is the same for one record, whether its id came as 7 or as "7". */
export function recordKey({ resource, identity }: Omit<CreatedRecord, 'step'>): string {
  const parts = Object.entries(identity).map(([name, value]) => `${name}=${toText(value)}`);
  return JSON.stringify([resource, ...parts.sort()]);
}

/**
 * The state for Teardown, after lanes that each began with `start`. Only Setup shares outcomes and drift. It holds no
 * `Sessions`, since lanes share those as they run.
 */
export function mergeStates(start: State, lanes: State[]): State {
  const captures = lanes.flatMap((lane) => lane.shared.captures);
  return {
    ...emptyState(),
    shared: { ...start.shared, captures: withChanges(start.shared.captures, captures, ({ variable }) => variable) },
    createdRecords: mergeRecords(start, lanes),
    strays: withChanges(
      start.strays ?? [],
      lanes.flatMap(({ strays = [] }) => strays),
      ({ key }) => key,
    ),
    server: start.server,
    answered: [start, ...lanes].some(({ answered }) => answered) || undefined,
  };
}

/** The records of `start` that no lane has deleted, as the lanes have changed them, and those that they have added. */
function mergeRecords(start: State, lanes: State[]): TrackedRecord[] {
  // A collection from an earlier release carries its own runtime, which gives a record no id.
  const keyOf = (record: TrackedRecord): string => record.id ?? recordKey(record) + record.step;
  const held = lanes.map(({ createdRecords }) => new Set(createdRecords.map(keyOf)));
  const deleted = start.createdRecords.map(keyOf).filter((key) => held.some((keys) => !keys.has(key)));
  const ofLanes = lanes.flatMap(({ createdRecords }) => createdRecords);
  return withChanges(start.createdRecords, ofLanes, keyOf).filter((record) => !deleted.includes(keyOf(record)));
}

function withChanges<T>(before: T[], after: T[], keyOf: (item: T) => string, onto = before): T[] {
  const unchanged = new Set(before.map((item) => stringifyJson(item)));
  const changes = after.filter((item) => !unchanged.has(stringifyJson(item)));
  return [...new Map([...onto, ...changes].map((item) => [keyOf(item), item])).values()];
}
