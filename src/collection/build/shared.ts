// The data that stands once in a collection.
import { type Json, isAbsolute, isObject, splitUrl } from '../../core/index.js';
import { type SecurityScheme, type Step, isHttp, operationOf, sendsRequest } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { type Plan, stepsOf } from '../../plan/index.js';
import type { Scheme, Shared } from '../../runtime/index.js';
import { type Schema, type Schemas, basePathOf } from '../../schema/index.js';
import type { Collection } from '../types.js';
import { schemasIn, toContract } from './contracts.js';
import { credentialVariables } from './credential-variables.js';
import { typedVariables } from './typed.js';

const ANNOTATIONS = new Set(['title', 'description', 'default', 'examples', 'example', 'deprecated']);
/** Keywords whose keys are names, not keywords. */
const SCHEMA_MAPS = new Set(['properties', 'patternProperties', 'dependentSchemas']);
/** Keywords that hold no schema. */
const DATA = new Set(['enum', 'const', 'dependentRequired', 'discriminator', 'xml']);

export function sharedData(plan: Plan, api?: Api, handWritten?: Collection): Shared {
  const typed = typedVariables(plan, api);
  const secret = credentialVariables(plan, api?.securitySchemes ?? {}, handWritten);
  const variables = { typed, ...(secret.length > 0 && { secret }) };
  if (!api) return { contracts: {}, schemas: {}, schemes: {}, ...variables };

  const steps = stepsOf(plan);
  const expected = new Map<string | undefined, string[]>();
  for (const step of steps) {
    const status = isHttp(step) ? (step.status ?? []) : [];
    expected.set(operationOf(step), [...(expected.get(operationOf(step)) ?? []), ...status]);
  }
  const shaped = steps.filter(isHttp).filter((step) => step.judgeRequest && !step.skip);
  const needsRequest = new Set(shaped.map(({ operation }) => operation));
  const contracts = api.operations
    .filter(({ key }) => expected.has(key))
    .map(
      (operation) =>
        [
          operation.key,
          toContract(operation, expected.get(operation.key) ?? [], needsRequest.has(operation.key)),
        ] as const,
    );
  const roots = contracts.flatMap(([, contract]) => schemasIn(contract));
  roots.push(...steps.flatMap((step) => ('testSpec' in step && step.testSpec?.body) || []));

  const schemes = Object.entries(api.securitySchemes).map(([name, scheme]) => [
    name,
    toScheme(name, scheme, steps, api),
  ]);
  return {
    contracts: Object.fromEntries(contracts),
    schemas: reachedFrom(roots, api.schemas),
    schemes: Object.fromEntries(schemes) as Shared['schemes'],
    ...variables,
    ...(shaped.length > 0 && { shaped: shaped.map(({ key }) => key) }),
  };
}

/** Both sides of every operation: where a hand-written request goes is known only once it is sent. */
export function wholeSpec({ operations, schemas, servers }: Api): Pick<Shared, 'contracts' | 'schemas' | 'basePaths'> {
  const contracts = Object.fromEntries(operations.map((one) => [one.key, toContract(one, ['4XX', '5XX'], true)]));
  return {
    contracts,
    schemas: reachedFrom(Object.values(contracts).flatMap(schemasIn), schemas),
    basePaths: [...new Set(servers.map(basePathOf))],
  };
}

/** The schemas that `roots` lead to, without what only describes. */
function reachedFrom(roots: Schema[], schemas: Schemas): Schemas {
  const wanted = new Set<string>();
  function strip(node: Json): Json {
    if (Array.isArray(node)) return node.map(strip);
    if (!isObject(node)) return node;
    const { $ref, discriminator } = node as Schema;
    if ($ref !== undefined) wanted.add($ref);
    for (const key of Object.values(discriminator?.mapping ?? {})) wanted.add(key);
    const kept = Object.entries(node).filter(([keyword]) => !ANNOTATIONS.has(keyword) && !keyword.startsWith('x-'));
    return Object.fromEntries(kept.map(([keyword, value]) => [keyword, stripValue(keyword, value)]));
  }
  function stripValue(keyword: string, value: Json): Json {
    if (DATA.has(keyword)) return value;
    if (!SCHEMA_MAPS.has(keyword) || !isObject(value)) return strip(value);
    return Object.fromEntries(Object.entries(value).map(([name, schema]) => [name, strip(schema)]));
  }

  strip(roots as Json);
  const reached: [string, Schema][] = [];
  // The set grows as it is walked.
  for (const key of wanted) if (schemas[key]) reached.push([key, strip(schemas[key] as Json) as Schema]);
  return Object.fromEntries(reached.sort(([one], [other]) => (one < other ? -1 : 1)));
}

function toScheme(name: string, scheme: SecurityScheme, steps: Step[], { servers }: Api): Scheme {
  if (scheme.type !== 'oauth2') return scheme;
  const scopes = steps
    .filter(sendsRequest)
    .filter(({ skip }) => skip === undefined)
    .flatMap(({ request }) =>
      request.security.flatMap((needed) => (Object.hasOwn(needed, name) && needed[name]) || []),
    );
  return {
    type: 'oauth2',
    clientCredentials: scheme.clientCredentials && offProduction(scheme.clientCredentials, servers),
    password: scheme.password && offProduction(scheme.password, servers),
    scopes: [...new Set(scopes)],
  };
}

/** A token URL on one of the spec's servers becomes relative, so that it follows the base URL. */
function offProduction(url: string, servers: string[]): string {
  const plain = (origin: string): string => origin.toLowerCase().replace(/^https?:|:(80|443)$/g, '');
  const { origin } = splitUrl(url);
  if (!isAbsolute(url) && origin !== '' && !url.startsWith('//')) return url;
  const rest = url.slice(origin.length) || '/';
  const paths = servers
    .map(splitUrl)
    .filter((server) => origin === '' || plain(server.origin) === plain(origin))
    .map(({ path }) => path.replace(/\/*$/, '/'));
  const base = paths.find((path) => path !== '/' && rest.startsWith(path));
  if (base) return rest.slice(base.length);
  return paths.length > 0 ? rest : url;
}
