// The events and private parts of Newman that waybill uses. Its published types leave them out, or as `any`.
// A type named `Live…` is an object of the postman-collection package, in place of the JSON that it was made from.
// test/run/newman-internals.test.ts checks each part against the installed Newman.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import type { Item, ScriptEvent } from '../../collection/index.js';
import type { Field } from '../../runtime/index.js';

interface Cursor {
  position: number;
  iteration: number;
  /** Set on a request that a script sends. */
  scriptId?: string;
}

export interface LiveProperty {
  key: string | null;
  value?: unknown;
  disabled?: boolean;
}

export interface LiveFormPart extends LiveProperty {
  type?: string;
  src?: string | string[];
  fileName?: string;
}

export interface LiveList<T> {
  all(): T[];
}

export interface LiveScope {
  values: LiveList<{ key: string; value: unknown; disabled?: boolean }>;
  get(key: string): unknown;
  set(key: string, value: unknown): void;
  unset(key: string): void;
  replaceIn(template: string): string;
  toObject(): Record<string, unknown>;
  syncVariablesFrom(values: object): void;
}

export interface LiveItem {
  id: string;
  name?: string;
}

export interface LiveRequest {
  id?: string;
  method: string;
  url: { toString(): string };
  headers: LiveList<LiveProperty> & {
    add(header: LiveProperty): void;
    remove(matches: (header: LiveProperty) => boolean): void;
  };
  body?: {
    mode?: string;
    disabled?: boolean;
    raw?: unknown;
    urlencoded?: LiveList<LiveProperty>;
    formdata?: LiveList<LiveFormPart>;
    graphql?: { query?: string; operationName?: string; variables?: unknown };
  };
}

export interface LiveResponse {
  code: number;
  responseTime: number;
  headers: LiveRequest['headers'];
  stream?: Buffer;
  text(): string | undefined;
}

/** One request of the postman-request package, with its redirects and its reply. */
export interface LiveTransfer extends EventEmitter {
  /** The `requestAgents` of its run. */
  agents?: Record<string, unknown>;
  method: string;
  /** The body after decompression. For deflate, `_stream` does the work. */
  responseContent?: Readable & { _stream?: Readable };
  start(): void;
  abort(): void;
}

/** The body of a reply, as a sandbox takes it once it is patched. */
export interface DecodedBody {
  text: string;
  size: number;
  /** Absent if the bytes are the text in UTF-8. */
  base64?: string;
}

/** What a script on the host gives. It has changed the scopes and the request in place. */
export interface HostResult {
  return: { nextRequest?: unknown };
  /** The variables that it has set. */
  changes: Map<string, unknown>;
}

export interface ScriptExecution {
  result?: Partial<HostResult> & { _variables?: LiveScope };
}

/** The reply to a script's own request has `headers`, and that to the collection's has `header`. */
export interface ScriptResponse {
  code?: number;
  responseTime?: number;
  header?: Field[];
  headers?: LiveList<Field>;
  decoded?: DecodedBody;
}

export interface ScriptContext extends Partial<Scopes> {
  /** The row of the iteration. */
  data?: object;
  request?: unknown;
  response?: ScriptResponse;
}

export interface ScriptOptions {
  id: string;
  context: ScriptContext;
  timeout?: number | null;
  cursor?: Cursor;
  legacy?: { _itemId: string; _itemName?: string };
}

type Scopes = Record<'_variables' | 'environment' | 'collectionVariables' | 'globals', LiveScope>;

export interface NewmanRun {
  state: Scopes & { items: LiveItem[] };
  options: { requester: { cookieJar: CookieJar } };
  requester: { create(trace: { source: string }, send: (error: Error) => void): void };
  host: Sandbox;
  triggers: Record<'console' | 'exception' | 'assertion', (...args: unknown[]) => void>;
  /** Where the run is in `state.items`. */
  waterfall: { reset(length: number, cycles: null, position: number, iteration: number): void; current(): Cursor };
  /** The positions that `setNextRequest` has looked up. */
  snrHash: unknown;
  /** The queue of instructions that the run has yet to carry out. */
  pool: { clear(): void };
  queue(action: string, payload: object): void;
  pause(paused: () => void): void;
  resume(): void;
  abort(): void;
}

export interface Sandbox {
  execute(event: ScriptEvent | string, options: ScriptOptions, done: (error: unknown, result: unknown) => void): void;
  dispatch(...message: unknown[]): void;
  on(event: string, listener: Parameters<EventEmitter['on']>[1]): void;
  removeAllListeners(event: string): void;
}

interface CookieJar {
  serializeSync(): { cookies: Record<string, unknown>[] };
  removeAllCookiesSync(): void;
  _importCookiesSync(serialized: { cookies: unknown[] }): void;
}

export interface LiveCollection {
  items: { clear(): void; add(item: Item): void };
  forEachItem(visit: (item: LiveItem) => void): void;
}

export interface NewmanError {
  name?: string;
  message?: string;
  code?: string;
}

export interface ItemEvent {
  cursor: Cursor;
  item: LiveItem;
}

interface Events {
  start: { run: NewmanRun };
  beforeItem: ItemEvent;
  /** `events` is the very list that Newman goes on to execute. */
  beforePrerequest: ItemEvent & { events: ScriptEvent[] };
  prerequest: ItemEvent & { executions: ScriptExecution[] };
  beforeRequest: ItemEvent & { request: LiveRequest };
  request: ItemEvent & { request?: LiveRequest; response?: LiveResponse };
  beforeTest: ItemEvent & { events: ScriptEvent[] };
  test: ItemEvent & { executions: ScriptExecution[] };
  beforeScript: ItemEvent & { event: ScriptEvent };
  script: ItemEvent & { event: ScriptEvent };
  assertion: { assertion: string; skipped?: boolean };
  exception: { error: NewmanError };
  console: { level: string; messages: unknown[] };
  item: ItemEvent;
  beforeIteration: unknown;
  iteration: unknown;
  beforeDone: unknown;
}

export function listen<Name extends keyof Events>(
  emitter: EventEmitter,
  name: Name,
  listener: (event: Events[Name], error?: NewmanError) => void,
): void {
  emitter.on(name, (error: NewmanError | null, event: Events[Name]) => listener(event, error ?? undefined));
}
