// The user's module. Its exports are named like the options of Pact's own `Verifier`, so that existing code can be reused.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, type JsonObject, isObject, messageOf } from '../../../../core/index.js';

type StateFunction = (parameters: JsonObject) => unknown;

/** What a hook is told about the current interaction. */
export interface InteractionFacts {
  consumer: string;
  provider: string;
  description: string;
  states: { name: string; params: JsonObject }[];
}

export interface PactHandlers {
  /** By state. An object that a setup gives back feeds the pact's `ProviderState` generators. */
  stateHandlers?: Record<string, StateFunction | { setup?: StateFunction; teardown?: StateFunction }>;
  /** By description. Each gives the message that the provider would send. */
  messageProviders?: Record<string, (message: MessageRequest) => unknown>;
  /** Headers for the interaction's request, such as a fresh token. */
  requestHeaders?(interaction: InteractionFacts): unknown;
  beforeAll?(): unknown;
  afterAll?(): unknown;
  beforeEach?(interaction: InteractionFacts): unknown;
  afterEach?(interaction: InteractionFacts): unknown;
}

interface MessageRequest {
  description: string;
  providerStates: InteractionFacts['states'];
  /** The request of a synchronous message. */
  content?: unknown;
  metadata?: unknown;
}

const MAPS = ['stateHandlers', 'messageProviders'] as const;
const HOOKS = ['requestHeaders', 'beforeAll', 'afterAll', 'beforeEach', 'afterEach'] as const;
const NAMES: string[] = [...MAPS, ...HOOKS];

export async function loadHandlers(file: string, cwd: string): Promise<PactHandlers> {
  const refuse = (message: string, hint?: string, line?: number): never => {
    throw new InputError({ code: 'pact-handlers-invalid', message, place: { file, line }, hint });
  };
  const path = resolve(cwd, file);
  if (!existsSync(path)) refuse('There is no such module', 'Check the path of --handlers.');
  const url = pathToFileURL(path).href;
  const module = await import(url).catch((error) => {
    const stack = String(error?.stack);
    const [, afterFileName = ''] = stack.split(stack.includes(url) ? url : path);
    const line = Number(/^:(\d+)/.exec(afterFileName)?.[1]);
    const hint = /\.[cm]?ts$/.test(file) ? 'For TypeScript, set NODE_OPTIONS="--import tsx".' : undefined;
    return refuse(`The module cannot be loaded: ${messageOf(error)}`, hint, line || undefined);
  });
  const handlers = { ...module.default?.default, ...module.default, ...module };

  if (handlers.requestFilter) refuse('"requestFilter" would never be called', 'Export "requestHeaders" in its place.');
  const misnamed = Object.keys(handlers).find((name) => /^(before|after)/.test(name) && !NAMES.includes(name));
  if (misnamed) refuse(`"${misnamed}" would never be called`, `The exports are ${NAMES.join(', ')}.`);
  if (!NAMES.some((name) => handlers[name])) refuse('The module has no handler', `Export any of ${NAMES.join(', ')}.`);
  for (const name of HOOKS) if (handlers[name] && !isFunction(handlers[name])) refuse(`"${name}" must be a function`);
  for (const name of MAPS) {
    if (handlers[name] && !isObject(handlers[name])) refuse(`"${name}" must be an object of functions, by name`);
    for (const [key, value] of Object.entries(handlers[name] ?? {})) {
      if (isFunction(value) || (name === 'stateHandlers' && isSetupAndTeardown(value))) continue;
      refuse(`"${key}" of ${name} must be a function${name === 'stateHandlers' ? ', or { setup, teardown }' : ''}`);
    }
  }
  return handlers;
}

const isFunction = (value: unknown): boolean => typeof value === 'function';

function isSetupAndTeardown(value: unknown): boolean {
  const parts = isObject(value) ? [value.setup, value.teardown].filter((part) => part !== undefined) : [];
  return parts.length > 0 && parts.every(isFunction);
}

/** Compares in normal form, since an accented letter can be one code point or two. */
export function findName(names: string[], name: string): string | undefined {
  return names.find((one) => one.normalize() === name.normalize());
}

export function handlerFor<T>(handlers: Record<string, T> | undefined, name: string): T | undefined {
  const key = findName(Object.keys(handlers ?? {}), name);
  return key === undefined ? undefined : handlers?.[key];
}

/** A handler that never ends would block the job. A timeout of 0 means no limit. */
export async function callHandler(handler: () => unknown, timeoutMs: number): Promise<unknown> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    if (timeoutMs > 0) timer = setTimeout(() => reject(new Error(`it did not end within ${timeoutMs} ms`)), timeoutMs);
  });
  try {
    return await Promise.race([handler(), late]);
  } finally {
    clearTimeout(timer);
  }
}
