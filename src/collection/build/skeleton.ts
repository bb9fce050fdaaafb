import { cached } from '../../core/index.js';
import type { Api, Operation, Parameter } from '../../openapi/index.js';
import { isBuiltIn } from '../../runtime/index.js';
import { flatten, isInWholeQuery, typesOf } from '../../schema/index.js';
import type { Pair, Request, Url } from '../types.js';
import { descriptionText, requestsOf } from '../walk.js';
import { convert } from './converter.js';

/** What Postman's own converter makes of an operation's parameters, with the operation's description. */
export interface Skeleton {
  description?: string;
  path: Pair[];
  query: Pair[];
  header: Pair[];
}

export const BARE: Skeleton = { path: [], query: [], header: [] };

/** As much of a parameter as the converter gets. It sees no bodies and no replies, which it would spend its time faking. */
interface Reduced {
  in: 'path' | 'query' | 'header';
  name: string;
  required: boolean;
  description?: string;
  schema: object;
  example: string;
}

/** The converter's time grows with the square of what it gets at once. */
const BATCH = 40;
const OPTIONS = { folderStrategy: 'Tags', parametersResolution: 'Example', enableOptionalParameters: false };

/** By operation key. Operations share most of their parameters, and each is converted only once. */
export async function makeSkeletons(operations: Operation[], api: Api): Promise<Map<string, Skeleton>> {
  const distinct = new Map<string, Reduced>();
  const shared = (one: Reduced): Reduced => cached(distinct, JSON.stringify(one), () => one);
  const lists = operations.map((operation) =>
    asPairs(operation)
      .flatMap((one) => reduce(one, api) ?? [])
      .map(shared),
  );

  const pairs = new Map<Reduced, Pair | undefined>();
  for (const batch of inBatches([...distinct.values()])) {
    const made = await convertParameters(batch);
    for (const one of batch)
      pairs.set(
        one,
        made[one.in].find(({ key }) => key === one.name),
      );
  }

  const skeletons = new Map<string, Skeleton>();
  for (const [index, operation] of operations.entries()) {
    const skeleton: Skeleton = { description: descriptionOf(operation), path: [], query: [], header: [] };
    for (const one of lists[index] ?? []) {
      const pair = pairs.get(one);
      if (pair) skeleton[one.in].push(plain(pair));
    }
    skeletons.set(operation.key, skeleton);
  }
  return skeletons;
}

/** Whether Postman can hold a path parameter as `:name`. */
export function isPlainName(name: string): boolean {
  return /^[A-Za-z_][\w-]*$/.test(name) && !isBuiltIn(name);
}

/** Of a querystring, only the fields of a form are pairs that a user could switch on in Postman. */
function asPairs(operation: Operation): Parameter[] {
  return operation.parameters.filter((one) => !isInWholeQuery(operation, one));
}

function reduce({ in: place, name, required, description, schema }: Parameter, { schemas }: Api): Reduced | undefined {
  if (place === 'cookie' || (place === 'path' && !isPlainName(name))) return undefined;
  const type = typesOf(flatten(schema, schemas)).find((one) => /^(integer|number|boolean)$/.test(one));
  // With Postman's own placeholder as the example, the converter needs no faker.
  return { in: place, name, required, description, schema: {}, example: `<${type ?? 'string'}>` };
}

/** No batch holds a name twice, as no operation may. */
function inBatches(parameters: Reduced[]): Reduced[][] {
  const batches: Reduced[][] = [];
  const lastBatchOf = new Map<string, number>();
  for (const one of parameters) {
    let index = (lastBatchOf.get(one.name) ?? -1) + 1;
    while (batches[index]?.length === BATCH) index++;
    (batches[index] ??= []).push(one);
    lastBatchOf.set(one.name, index);
  }
  return batches;
}

async function convertParameters(parameters: Reduced[]): Promise<Record<Reduced['in'], Pair[]>> {
  const segments = parameters.filter((one) => one.in === 'path').map(({ name }) => `/{${name}}`);
  const paths = { [`/all${segments.join('')}`]: { get: { parameters, responses: {} } } };
  const made = await convert({ openapi: '3.0.3', info: { title: 'API', version: '1' }, paths }, OPTIONS);
  const [request] = requestsOf(made).map(({ item }) => item.request);
  const { url, header = [] } = request as Request;
  const { variable = [], query = [] } = url as Url;
  return { path: variable, query, header: header as Pair[] };
}

function descriptionOf({ deprecated, description = '' }: Operation): string | undefined {
  return `${deprecated ? '**Deprecated.** ' : ''}${description}`.trim() || undefined;
}

function plain({ key, value, description, disabled }: Pair): Pair {
  return { key, value, description: descriptionText(description).trim() || undefined, disabled };
}
