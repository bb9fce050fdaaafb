// Adds the steps of the overrides around a hand-written collection.
import { type Json, isObject } from '../../core/index.js';
import { capturedVariables } from '../../model/index.js';
import type { Plan } from '../../plan/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import { hasMessageSteps, sharedData, sharedScript, withDefaults, writeFolders } from '../build/index.js';
import { toLiteral } from '../literal.js';
import { isBuilt, manifestOf, stepOf } from '../manifest.js';
import type { Collection, Item, ScriptEvent } from '../types.js';
import { requestsOf } from '../walk.js';
import { weakAssignmentsIn } from './scripts.js';

/**
 * Postman hands a collection's scripts and auth to every request in it. The steps of the overrides are the same for
 * each collection, so they get neither: the scripts move down to the collection's own folders and requests.
 */
export function withStepsIsolated(collection: Collection): Collection {
  if (isBuilt(collection) || !collection.item.some(holdsSteps)) return collection;
  const { event: all = [], ...rest } = collection;
  const ours = all.filter((script) => manifestOf(script));
  const event = all.filter((script) => !manifestOf(script));
  const hasAuth = isObject(collection.auth as Json);
  const isolate = (item: Item): Item => {
    if (holdsSteps(item)) return hasAuth ? ({ auth: { type: 'noauth' }, ...item } as Item) : item;
    return event.length > 0 ? { ...item, event: [...event, ...(item.event ?? [])] } : item;
  };
  return { ...rest, item: collection.item.map(isolate), ...(ours.length > 0 && { event: ours }) };
}

function holdsSteps(folder: Item): boolean {
  return requestsOf(folder).some(({ item }) => stepOf(item) !== undefined);
}

/** Adds a plan's variables, Setup, scenarios and Teardown to a hand-written collection. */
export function withUserSteps(handWritten: Collection, plan: Plan): Collection {
  const variables = withDefaults(handWritten.variable ?? [], plan.variables);
  const added = writeFolders(plan, `steps for ${handWritten.info.name}`);
  const setup = added.find(({ name }) => name === SETUP_FOLDER);
  const teardown = added.find(({ name }) => name === TEARDOWN_FOLDER);

  // The shared code goes on these folders and not on the collection, so that hand-written requests do not run it.
  let code: ScriptEvent | undefined;
  function withCode(folder?: Item): Item[] {
    if (!folder) return [];
    code ??= sharedScript(sharedData(plan, undefined, handWritten), plan.invariants, {
      hasMessages: hasMessageSteps({ item: added }),
    });
    return [{ ...folder, event: [code] }];
  }
  const scenarios = added.filter((folder) => folder !== setup && folder !== teardown).flatMap(withCode);
  const item = [...withCode(setup), ...handWritten.item, ...scenarios, ...withCode(teardown)];
  return { ...handWritten, item, ...(variables.length > 0 && { variable: variables }) };
}

/**
 * Setup hands its captures over as environment variables. If the collection's scripts later set the same name as a
 * collection variable or a global, the capture would hide their value, and they would act on the wrong record. So such
 * a capture is moved to the scope that those scripts use.
 */
export function withCapturesInOwnScope(framed: Collection, own: Collection, { setup }: Plan): Collection {
  const captured = new Set(capturedVariables(setup));
  const sets = weakAssignmentsIn(own).filter(({ name }) => captured.has(name));
  const scopes = new Map(sets.map(({ scope, name }) => [toLiteral(name), scope]));
  const [folder, ...rest] = framed.item;
  if (!folder?.item || scopes.size === 0) return framed;
  const exec = [...scopes].flatMap(([name, scope]) => [
    `if (pm.environment.has(${name})) pm.${scope}.set(${name}, pm.environment.get(${name}));`,
    `pm.environment.unset(${name});`,
  ]);
  const move = { listen: 'test', script: { type: 'text/javascript', exec } } as const;
  const item = folder.item.map((step) => ({ ...step, event: [...(step.event ?? []), move] }));
  return { ...framed, item: [{ ...folder, item }, ...rest] };
}
