// What one request leaves for the next, as plain data that can go from lane to lane.
import { isDeepStrictEqual } from 'node:util';
import { stringifyJson } from '../core/index.js';
import { LANE_VARIABLE, STATE_VARIABLE, type State, parseState } from '../runtime/index.js';
import type { Run } from './events.js';

const SCOPES = ['_variables', 'environment', 'collectionVariables', 'globals'] as const;
const PARTS = [...SCOPES, 'cookies'] as const;

export type Memory = Record<(typeof PARTS)[number], ReadonlyMap<string, unknown>>;

export function readMemory({ state, options }: Run): Memory {
  const scopes = SCOPES.map((name) => {
    const variables = state[name].values.all().filter(({ key, disabled }) => !disabled && key !== LANE_VARIABLE);
    return [name, new Map(variables.map(({ key, value }) => [key, value]))];
  });
  const cookies = options.requester.cookieJar.serializeSync().cookies.map((cookie) => {
    // To have sent a cookie is not to have changed it.
    delete cookie.lastAccessed;
    return [[cookie.domain, cookie.path, cookie.key].join(';'), cookie] as const;
  });
  return { ...Object.fromEntries(scopes), cookies: new Map(cookies) };
}

export function loadMemory(run: Run, memory: Memory): void {
  const held = readMemory(run);
  for (const name of SCOPES) {
    const scope = run.state[name];
    copyChanges(held[name], memory[name], {
      set: (key, value) => scope.set(key, value),
      delete: (key) => scope.unset(key),
    });
  }
  if (isDeepStrictEqual(held.cookies, memory.cookies)) return;
  const { cookieJar } = run.options.requester;
  cookieJar.removeAllCookiesSync();
  cookieJar._importCookiesSync({ cookies: [...memory.cookies.values()] });
}

/** `memory` with all that changed from `before` to `after`. */
export function withChanges(memory: Memory, before: Memory, after: Memory): Memory {
  const parts = PARTS.map((name) => [name, copyChanges(before[name], after[name], new Map(memory[name]))]);
  return Object.fromEntries(parts);
}

export function stateOf({ collectionVariables }: Memory): State {
  return parseState(collectionVariables.get(STATE_VARIABLE));
}

/** A collection without steps of waybill's has no state, and gets none. */
export function withState(memory: Memory, state: State): Memory {
  if (!memory.collectionVariables.has(STATE_VARIABLE) && isDeepStrictEqual(state, stateOf(memory))) return memory;
  const collectionVariables = new Map(memory.collectionVariables).set(STATE_VARIABLE, stringifyJson(state));
  return { ...memory, collectionVariables };
}

function copyChanges<Target extends { set(key: string, value: unknown): unknown; delete(key: string): unknown }>(
  before: ReadonlyMap<string, unknown>,
  after: ReadonlyMap<string, unknown>,
  target: Target,
): Target {
  for (const key of before.keys()) if (!after.has(key)) target.delete(key);
  for (const [key, value] of after)
    if (!before.has(key) || !isDeepStrictEqual(before.get(key), value)) target.set(key, value);
  return target;
}
