import { toText } from '../core/index.js';
import { operationOf } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { type Plan, stepsOf } from '../plan/index.js';
import { SETUP_FOLDER, STATE_VARIABLE, STRICT_VARIABLE, TEARDOWN_FOLDER } from '../runtime/index.js';
import { describeCollection, placeholders } from './describe.js';
import { createExampleMaker } from './examples.js';
import { writeFolders } from './folders.js';
import { stableId } from './ids.js';
import { sharedScript } from './scripts.js';
import { sharedData } from './shared.js';
import { makeSkeletons } from './skeleton.js';
import type { Collection, Item, ScriptEvent, Variable } from './types.js';
import { SCHEMA_URL } from './walk.js';

export interface BuildOptions {
  name?: string;
  strict?: boolean;
  /** `false` leaves out the saved replies, which take much of the time and which a run does not read. */
  examples?: boolean;
}

export async function toCollection(plan: Plan, api: Api, options: BuildOptions = {}): Promise<Collection> {
  const name = options.name ?? api.title;
  const planned = new Set(stepsOf(plan).map(operationOf));
  const operations = api.operations.filter(({ key }) => planned.has(key));
  const spec = {
    api,
    operations: new Map(operations.map((operation) => [operation.key, operation])),
    skeletons: await makeSkeletons(operations, api),
    makeExamples: options.examples === false ? () => [] : createExampleMaker(api, operations.length, name),
  };
  const own = [
    ...placeholders(api),
    {
      key: STRICT_VARIABLE,
      value: String(options.strict ?? false),
      description: 'true makes an undeclared field in a reply a failure.',
    },
    { key: STATE_VARIABLE, value: '', description: 'What a run has captured and created. Leave it empty.' },
  ];
  return {
    info: { _postman_id: stableId(name), name, description: describeCollection(plan, api), schema: SCHEMA_URL },
    item: writeFolders(plan, name, spec),
    event: [sharedScript(sharedData(plan, api), plan.invariants)],
    variable: withDefaults(own, plan.variables),
  };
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

export function withValues(collection: Collection, values: Plan['variables']): Collection {
  if (Object.keys(values).length === 0) return collection;
  return { ...collection, variable: withDefaults(collection.variable ?? [], values) };
}

function withDefaults(variables: Variable[], values: Plan['variables']): Variable[] {
  const defaults = Object.entries(values).map(([key, value]) => ({ key, value: toText(value) }));
  return [...variables.filter(({ key = '' }) => !Object.hasOwn(values, key)), ...defaults];
}
