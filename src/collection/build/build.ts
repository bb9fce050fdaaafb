import { AUTH_PREFIX } from '../../auth/index.js';
import { stableId, toText } from '../../core/index.js';
import { operationOf } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { type Plan, createUnsetFinder, discoveryServer, stepsOf } from '../../plan/index.js';
import { STATE_VARIABLE, STRICT_VARIABLE } from '../../runtime/index.js';
import type { Collection, Variable } from '../types.js';
import { SCHEMA_URL } from '../walk.js';
import { describeCollection, placeholders } from './describe.js';
import { createExampleMaker } from './examples.js';
import { writeFolders } from './folders.js';
import { sharedScript } from './scripts.js';
import { sharedData } from './shared.js';
import { makeSkeletons } from './skeleton.js';

export interface CollectionOptions {
  name?: string;
  strict?: boolean;
  /** `false` leaves out what only people read: saved replies, and the descriptions and disabled parameters of requests. */
  examples?: boolean;
  /** The variables that the overrides set, and that are kept out of the collection as secrets. */
  withheld?: string[];
}

export async function toCollection(plan: Plan, api: Api, options: CollectionOptions = {}): Promise<Collection> {
  const name = options.name ?? api.title;
  const { withheld = [] } = options;
  const planned = new Set(stepsOf(plan).map(operationOf));
  const operations = api.operations.filter(({ key }) => planned.has(key));
  const spec = {
    api,
    operations: new Map(operations.map((operation) => [operation.key, operation])),
    skeletons: options.examples === false ? new Map() : await makeSkeletons(operations, api),
    makeExamples: options.examples === false ? () => [] : createExampleMaker(api, operations.length, name),
  };
  const own = [
    ...placeholders(plan, api),
    {
      key: STRICT_VARIABLE,
      value: String(options.strict ?? false),
      description: 'true makes an undeclared field in a reply a failure.',
    },
    { key: STATE_VARIABLE, value: '', description: 'What a run has captured and created. Leave it empty.' },
  ];
  const inputs = plan.inputs.map((input) => input.name).filter((input) => !own.some(({ key }) => key === input));
  const credentials = withheldCredentials(plan, withheld);
  const built = {
    inputs,
    credentials: credentials.length > 0 ? credentials : undefined,
    discovery: discoveryServer(plan),
  };
  const hasMessages = stepsOf(plan).some(({ kind }) => kind === 'message');
  return {
    info: {
      _postman_id: stableId(name),
      name,
      description: describeCollection(plan, api, withheld),
      schema: SCHEMA_URL,
    },
    item: writeFolders(plan, name, spec),
    event: [sharedScript(sharedData(plan, api), plan.invariants, { hasMessages, built })],
    variable: withDefaults(own, plan.variables),
  };
}

/** The withheld variables that are a credential of the default actor, or that one refers to. */
function withheldCredentials(plan: Plan, withheld: string[]): string[] {
  const credentials = [...withheld, ...Object.keys(plan.variables)].filter((name) => name.startsWith(AUTH_PREFIX));
  const unset = credentials.flatMap(createUnsetFinder(plan));
  return withheld.filter((name) => unset.includes(name));
}

export function withValues(collection: Collection, values: Plan['variables']): Collection {
  if (Object.keys(values).length === 0) return collection;
  return { ...collection, variable: withDefaults(collection.variable ?? [], values) };
}

export function withDefaults(variables: Variable[], values: Plan['variables']): Variable[] {
  const defaults = Object.entries(values).map(([key, value]) => ({ key, value: toText(value) }));
  return [...variables.filter(({ key = '' }) => !Object.hasOwn(values, key)), ...defaults];
}
