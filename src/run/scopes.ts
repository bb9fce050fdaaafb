import { isDeepStrictEqual } from 'node:util';
import { stringifyJson } from '../core/index.js';
import { STATE_VARIABLE, type State, parseState } from '../runtime/index.js';

const SCOPE_NAMES = ['local', 'environment', 'collectionVariables', 'globals', 'cookies'] as const;

/** The variables and cookies that one request leaves for the next, as plain data that can go from lane to lane. */
export type VariableScopes = Record<(typeof SCOPE_NAMES)[number], ReadonlyMap<string, unknown>>;

/** Applies to `scopes` all that changed from `before` to `after`. */
export function withScopeChanges(
  scopes: VariableScopes,
  before: VariableScopes,
  after: VariableScopes,
): VariableScopes {
  const changed = { ...scopes };
  for (const name of SCOPE_NAMES) {
    const scope = new Map(scopes[name]);
    copyChanges(before[name], after[name], scope);
    changed[name] = scope;
  }
  return changed;
}

/** What the runtime has captured and created, which it keeps in a collection variable. */
export function stateOf({ collectionVariables }: VariableScopes): State {
  return parseState(collectionVariables.get(STATE_VARIABLE));
}

/** An empty state adds no variable, so that the scripts of a hand-written collection see only their own. */
export function withState(scopes: VariableScopes, state: State): VariableScopes {
  if (!scopes.collectionVariables.has(STATE_VARIABLE) && isDeepStrictEqual(state, stateOf(scopes))) return scopes;
  const collectionVariables = new Map(scopes.collectionVariables).set(STATE_VARIABLE, stringifyJson(state));
  return { ...scopes, collectionVariables };
}

export function copyChanges(
  before: ReadonlyMap<string, unknown>,
  after: ReadonlyMap<string, unknown>,
  target: { set(key: string, value: unknown): unknown; delete(key: string): unknown },
): void {
  for (const key of before.keys()) {
    if (!after.has(key)) target.delete(key);
  }
  for (const [key, value] of after) {
    if (!before.has(key) || !isDeepStrictEqual(before.get(key), value)) target.set(key, value);
  }
}
