// The parts of Newman's events that waybill reads. Its published types leave them as `any`.
import type { EventEmitter } from 'node:events';
import type { Item, ScriptEvent } from '../collection/index.js';

export interface Cursor {
  position: number;
  iteration: number;
  /** Set on a request that a script sends. */
  scriptId?: string;
}

export interface Field {
  key: string | null;
  value?: unknown;
  disabled?: boolean;
}

export interface FormField extends Field {
  type?: string;
  src?: string | string[];
}

export interface List<T> {
  all(): T[];
}

export interface Scope {
  values: List<{ key: string; value: unknown; disabled?: boolean }>;
  get(key: string): unknown;
  set(key: string, value: unknown): void;
  unset(key: string): void;
  replaceIn(template: string): string;
}

export interface LiveItem {
  id: string;
  name?: string;
}

export interface LiveRequest {
  method: string;
  url: { toString(): string };
  headers: List<Field> & { add(header: Field): void; remove(matches: (header: Field) => boolean): void };
  body?: {
    mode?: string;
    disabled?: boolean;
    raw?: unknown;
    urlencoded?: List<Field>;
    formdata?: List<FormField>;
    graphql?: { query?: string; operationName?: string; variables?: unknown };
  };
}

export interface LiveResponse {
  code: number;
  responseTime: number;
  headers: List<Field>;
  stream?: Buffer;
  text(): string | undefined;
}

export interface Execution {
  result?: { _variables?: Scope; return?: { nextRequest?: unknown } };
}

export interface Run {
  state: Record<'_variables' | 'environment' | 'collectionVariables' | 'globals', Scope> & {
    items: LiveItem[];
  };
  options: { requester: { cookieJar: CookieJar } };
  requester: { create(trace: { source: string }, send: (error: Error) => void): void };
  host: Sandbox;
  triggers: Record<'console' | 'exception' | 'assertion', (...args: unknown[]) => void>;
  /** The cursor. */
  waterfall: { reset(length: number, cycles: null, position: number, iteration: number): void; current(): Cursor };
  /** The positions that `setNextRequest` has looked up. */
  snrHash: unknown;
  /** The instructions that wait. */
  pool: { clear(): void };
  queue(action: string, payload: object): void;
  pause(paused: () => void): void;
  resume(): void;
  abort(): void;
}

export interface Sandbox {
  execute(
    event: ScriptEvent,
    options: { id: string; context: { response?: object } },
    done: (...outcome: unknown[]) => void,
  ): void;
  dispatch(...message: unknown[]): void;
  on(event: string, listener: (...args: never[]) => void): unknown;
  once(event: string, listener: () => void): unknown;
  removeAllListeners(event: string): Sandbox;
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

export interface Failure {
  name?: string;
  message?: string;
  code?: string;
}

export interface At {
  cursor: Cursor;
  item: LiveItem;
}

interface Events {
  start: { run: Run };
  beforeItem: At;
  /** `events` is the very list that Newman goes on to execute. */
  beforePrerequest: At & { events: ScriptEvent[] };
  prerequest: At & { executions: Execution[] };
  beforeRequest: At & { request: LiveRequest };
  request: At & { request?: LiveRequest; response?: LiveResponse };
  beforeTest: At & { events: ScriptEvent[] };
  test: At & { executions: Execution[] };
  script: At & { event: ScriptEvent };
  assertion: { assertion: string; skipped?: boolean };
  exception: { error: Failure };
  console: { level: string; messages: unknown[] };
  item: At;
  beforeIteration: unknown;
  iteration: unknown;
  beforeDone: unknown;
}

export function listen<Name extends keyof Events>(
  emitter: EventEmitter,
  name: Name,
  listener: (event: Events[Name], error?: Failure) => void,
): void {
  emitter.on(name, (error: Failure | null, event: Events[Name]) => listener(event, error ?? undefined));
}
