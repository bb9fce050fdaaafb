// The parts of `pm` that stand on Newman's own objects. A sandbox gets copies of those, and sends its changes back.
import { cached } from '../../../core/index.js';
import type { Pm, PmResponse, PmScope } from '../../../runtime/index.js';
import type { HostResult, LiveScope, ScriptContext, ScriptResponse } from '../internals.js';

type Scopes = Pick<Pm, 'variables' | 'environment' | 'collectionVariables' | 'globals'>;

const rowScopes = new WeakMap<object, LiveScope>();

/** `changes` gets each variable that is set. */
export function toScopes(context: ScriptContext, changes: HostResult['changes']): Scopes {
  const { _variables, data, environment, collectionVariables, globals } = context as Required<ScriptContext>;
  const row = cached(rowScopes, data, () => toRowScope(data, globals));
  // A scope looks in its layers for what it lacks itself.
  const layers = [row, environment, collectionVariables, globals].map(({ values }) => values);
  const all: LiveScope = Object.create(_variables, { _layers: { value: layers } });

  const watched = (scope: LiveScope): PmScope => ({
    get: (name) => scope.get(name),
    unset: (name) => scope.unset(name),
    set(name, value) {
      scope.set(name, value);
      changes.set(name, value);
    },
  });
  return {
    variables: { ...watched(all), replaceIn: (text) => all.replaceIn(text), toObject: () => all.toObject() },
    environment: watched(environment),
    collectionVariables: watched(collectionVariables),
    globals: watched(globals),
  };
}

function toRowScope(row: object, { constructor: Scope }: LiveScope): LiveScope {
  const scope = new (Scope as new () => LiveScope)();
  scope.syncVariablesFrom(row);
  return scope;
}

export function toResponse({ code, responseTime, header, headers, decoded }: ScriptResponse): PmResponse {
  return { code, responseTime, headers: headers ?? { all: () => header ?? [] }, text: () => decoded?.text };
}
