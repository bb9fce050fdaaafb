import { type Json, isObject } from '../../core/index.js';
import { capturedVariables } from '../../model/index.js';
import type { Plan } from '../../plan/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import { sharedData, sharedScript, withDefaults, writeFolders } from '../build/index.js';
import { toLiteral } from '../literal.js';
import { isBuilt, manifestOf, stepOf } from '../manifest.js';
import type { Collection, Item, ScriptEvent } from '../types.js';
import { requestsOf } from '../walk.js';
import { weakAssignmentsIn } from './scripts.js';

/**
 * Postman hands a collection's scripts and auth to every request in it. The steps of the overrides are the same for
 * each collection, so they get neither: the scripts move down to the collection's own folders and requests.
 */
export function withStepsApart(collection: Collection): Collection {
  if (isBuilt(collection) || !collection.item.some(holdsSteps)) return collection;
  const { event: all = [], ...rest } = collection;
  const [ours, event] = [all.filter((script) => manifestOf(script)), all.filter((script) => !manifestOf(script))];
  const hasAuth = isObject(collection.auth as Json);
  const apart = (item: Item): Item => {
    if (holdsSteps(item)) return hasAuth ? ({ auth: { type: 'noauth' }, ...item } as Item) : item;
    return event.length > 0 ? { ...item, event: [...event, ...(item.event ?? [])] } : item;
  };
  return { ...rest, item: collection.item.map(apart), ...(ours.length > 0 && { event: ours }) };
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

  // On these folders, the shared code costs the hand-written requests nothing.
  let code: ScriptEvent | undefined;
  function withCode(folder?: Item): Item[] {
    if (!folder) return [];
    code ??= sharedScript(sharedData(plan, undefined, handWritten), plan.invariants);
    return [{ ...folder, event: [code] }];
  }
  const scenarios = added.filter((folder) => folder !== setup && folder !== teardown).flatMap(withCode);
  const item = [...withCode(setup), ...handWritten.item, ...scenarios, ...withCode(teardown)];
  return { ...handWritten, item, ...(variables.length > 0 && { variable: variables }) };
}

/**
 * The setup hands its captures over in the environment, where they would hide what the consumer's own scripts later set
 * in a weaker scope: it would then act on the provider's record, and leave its own. Such a capture moves to that scope.
 */
export function withCapturesBelow(framed: Collection, own: Collection, { setup }: Plan): Collection {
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
