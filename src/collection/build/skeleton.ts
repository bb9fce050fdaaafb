import type { Api, Operation, Parameter } from '../../openapi/index.js';
import { isBuiltIn } from '../../runtime/index.js';
import { flatten } from '../../schema/index.js';
import type { Description, Item, Pair, Request, Url } from '../types.js';
import { descriptionText, requestsOf } from '../walk.js';
import { convert } from './converter.js';

/** What Postman's own converter makes of an operation: its description, and its parameters with theirs. */
export interface Skeleton {
  description?: string;
  path: Pair[];
  query: Pair[];
  header: Pair[];
}

export const BARE: Skeleton = { path: [], query: [], header: [] };

/** The converter's time grows with the square of what it gets at once. */
const BATCH = 40;
const OPTIONS = { folderStrategy: 'Tags', parametersResolution: 'Example', enableOptionalParameters: false };

/** By operation key. The converter sees no bodies and no replies, since it spends its time on faking those. */
export async function makeSkeletons(operations: Operation[], api: Api): Promise<Map<string, Skeleton>> {
  const paths = operations.map((operation, index) => [
    // The spec's own paths may clash or hold what the converter misreads. Only their parameters matter here.
    `/${index}${operation.parameters.map(({ in: place, name }) => (place === 'path' && isPlainName(name) ? `/{${name}}` : '')).join('')}`,
    { get: reduceToParameters(operation, index, api) },
  ]);
  const skeletons = new Map<string, Skeleton>();
  for (let start = 0; start < paths.length; start += BATCH) {
    const batch = Object.fromEntries(paths.slice(start, start + BATCH)) as object;
    const made = await convert({ openapi: '3.0.3', info: { title: 'API', version: '1' }, paths: batch }, OPTIONS);
    for (const { item } of requestsOf(made)) skeletons.set(operations[Number(item.name)]?.key ?? '', toSkeleton(item));
  }
  return skeletons;
}

/** Whether Postman can hold a path parameter as `:name`. */
export function isPlainName(name: string): boolean {
  return /^[A-Za-z_][\w-]*$/.test(name) && !isBuiltIn(name);
}

function reduceToParameters(
  { description, deprecated, parameters }: Operation,
  index: number,
  { schemas }: Api,
): object {
  const toParameter = ({ in: place, name, required, description: about, schema }: Parameter): object => {
    const type = [flatten(schema, schemas).type].flat().find((one) => /^(integer|number|boolean)$/.test(one ?? ''));
    // With Postman's own placeholder as the example, the converter needs no faker.
    return { in: place, name, required, description: about, schema: {}, example: `<${type ?? 'string'}>` };
  };
  return {
    summary: String(index),
    description: [deprecated && '**Deprecated.**', description].filter(Boolean).join(' '),
    parameters: parameters.filter(({ in: place }) => place !== 'cookie').map(toParameter),
    responses: {},
  };
}

function toSkeleton(item: Item): Skeleton {
  const { description, url, header } = item.request as Request;
  const { variable, query } = url as Url;
  const plain = (pairs: Pair[] = []): Pair[] =>
    pairs.map((pair) => ({
      key: pair.key,
      value: pair.value,
      description: textOf(pair.description),
      disabled: pair.disabled,
    }));
  return {
    description: textOf(description),
    path: plain(variable),
    query: plain(query),
    header: plain(header as Pair[]),
  };
}

function textOf(description: Description | undefined): string | undefined {
  return descriptionText(description).trim() || undefined;
}
