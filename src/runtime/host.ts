// What the runtime needs from the place where it runs. `postman.ts` makes one of Postman's script API.
import type { GraphqlBody } from '../core/index.js';
import type { Check } from '../model/index.js';
import type { AttemptReport } from './protocol.js';
import type { State } from './state.js';

/** Serves one call of the runtime, for one request. The runtime does not keep it. */
export interface RuntimeHost {
  /** The request's id and name in the collection. */
  readonly item: { id: string; name: string };
  /** The lane that plays the request. Undefined unless the runner is waybill's own. */
  readonly lane: string | undefined;
  readonly variables: HostVariables;
  /** False in a runner that is too old for `repeat`. */
  readonly canRepeat: boolean;

  /** The names of the request's folders, outermost first, and its own. */
  itemPath(): string[];
  /** The runtime changes the state that it gets, and then saves it. */
  loadState(): State;
  saveState(state: State): void;

  /** The request as it is written in the collection, or as it was sent if that has happened. */
  request(): HostRequest;
  setRequest(filled: FilledRequest): void;
  /** Undefined if none came. */
  reply(): HostReply | undefined;
  /**
   * Sends a request that is not a step, such as one for a token.
   * It takes a callback, because the sandbox ends a script before a promise's continuation runs.
   */
  send(request: SideRequest, done: (answer: HostReply | { failure: string }) => void): void;

  /** A later report on the same attempt replaces an earlier one. */
  report(report: AttemptReport): void;
  /** `message` says why a check failed. */
  reportCheck(name: string, status: Check['status'], message?: string): void;
  warn(text: string): void;

  /** Keeps the request from being sent. The runtime calls it last, after its report. */
  skip(): void;
  /** Makes this request the next one too, or else the one with that id. */
  repeat(from?: string): void;
  /** Delays the next request, and returns at once. `then` is called when the time is up. */
  wait(ms: number, then?: () => void): void;
  /** In epoch milliseconds. */
  now(): number;
  /** A number from 0 up to 1. */
  random(): number;
}

export interface HostVariables {
  /** The value in the strongest scope that has the variable. */
  get(name: string): unknown;
  getGlobal(name: string): unknown;
  names(): string[];
  /** Fills in a template as the host does when it sends, so also with dynamic variables such as `{{$guid}}`. */
  fill(template: string): string;
  /** A local variable beats all others. */
  setLocal(name: string, value: unknown): void;
  unsetLocal(name: string): void;
  setInEnvironment(name: string, value: string): void;
}

/** A header, a query parameter or a form field. */
export interface Field {
  key: string;
  value?: string | null;
  /** These are for multipart fields. `src` is the path of a file. */
  type?: string;
  contentType?: string;
  src?: unknown;
}

/** It holds nothing that is disabled. */
export interface HostRequest {
  method: string;
  /** With its query. */
  url: string;
  query: Field[];
  headers: Field[];
  body?: FilledBody | { mode: 'graphql'; graphql: GraphqlBody } | { mode: 'file' };
  /** After it was sent: the paths of the files that it had to go without. */
  unreadFiles?: string[];
}

export interface FilledRequest {
  url: string;
  headers: Field[];
  /** It has the mode of the written body. Without it, that body stays as it is. */
  body?: FilledBody;
}

/** `isJson` is set if the collection marks the text as JSON, whatever its `Content-Type`. */
export type FilledBody =
  { mode: 'raw'; raw: string; isJson?: boolean } | { mode: 'urlencoded' | 'formdata'; fields: Field[] };

export interface HostReply {
  status: number;
  headers: Field[];
  timeMs?: number;
  text(): string;
}

export interface SideRequest {
  method: string;
  url: string;
  headers: Record<string, Field['value']>;
  body?: string;
  /** It is sent on the step's behalf, and not to log in. */
  isStepsOwn?: boolean;
  /** It neither reads nor fills the cookie jar. */
  withoutJar?: boolean;
}

/** Postman keeps its variables in a plain object, so it cannot have one named `constructor`. */
export function isBuiltIn(name: string): boolean {
  return name in Object.prototype;
}

export function isNamed(name: string): (field: Field) => boolean {
  return ({ key }) => key.toLowerCase() === name.toLowerCase();
}

/** A header's value. One that came several times is joined, as HTTP allows. */
export function headerValue(fields: Field[], name: string): string | undefined {
  const found = fields.filter(isNamed(name));
  return found.length > 0 ? found.map(({ value }) => value).join(', ') : undefined;
}

/** Headers by their names in lower case. */
export function headersByName(fields: Field[]): Record<string, string | undefined> {
  return Object.fromEntries(fields.map(({ key }) => [key.toLowerCase(), headerValue(fields, key)]));
}
