import { cached, claim, isVariable, lastLiteral, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { describedName } from './descriptions.js';
import { type Entity, isListed, mergedShape, replyEntities } from './entities.js';
import { chooseMedia } from './fields.js';
import type { RouteSurvey } from './route-survey.js';
import { routePattern, saysLookUp } from './routes.js';
import { isCommonKey, isIdName, nounOf, singular, splitIdentifier, wordsOf } from './words.js';

/** A kind of record, known by the route where it is created or listed. */
export interface Resource {
  /** Singular, and unique in its API: `test case`. */
  name: string;
  /** What it is called: by its route first, then by its schemas. */
  nouns: string[];
  segments: string[];
  create?: Operation;
  /** The path parameter in which its create names the new record: `PUT /files/{name}`. */
  chosenKey?: string;
  /** A read that shows records which are there already. */
  list?: Operation;
  /** Its create only ties an existing record to a parent, so the run does not own that record. */
  attaches?: boolean;
}

export interface Resources {
  at(segments: string[]): Resource | undefined;
  called(noun: string): Resource[];
  /** The resource that an operation creates or lists. */
  of(operation: Operation): Resource | undefined;
  /** The resource of the operation that a link starts from. If it has none, one is made for it. */
  linkedFrom(operation: Operation): Resource;
}

const SCHEMA_ROLE =
  /^(input|output|dto|request|response|create|created|new|model|detail|detailed|summary|get|read|out)$/;

export function findResources(api: Api, routes: RouteSurvey): Resources {
  const byRoute = new Map<string, Resource>();
  const byNoun = new Map<string, Resource[]>();
  const byOperation = new Map<Operation, Resource>();
  const names = new Set<string>();

  function make(segments: string[]): Resource {
    const literals = segments.filter((segment) => !isVariable(segment));
    const nameOf = (count: number): string =>
      literals.slice(-count).flatMap(wordsOf).map(singular).join(' ') || 'record';
    const name = claim(names, [1, 2, 3].map(nameOf).find((one) => !names.has(one)) ?? `other ${nameOf(2)}`, ' ');
    return { name, nouns: [], segments };
  }

  function register(
    segments: string[],
    role: 'create' | 'list',
    operation: Operation,
    entities: Entity[],
    chosenKey?: string,
  ): void {
    // `POST /attachments/{project}` creates what `GET /attachments` lists.
    const above = isVariable(segments.at(-1)) ? byRoute.get(routePattern(segments.slice(0, -1))) : undefined;
    const listed = role === 'create' && !above?.create ? above : undefined;
    const resource = byRoute.get(routePattern(segments)) ?? listed ?? make(segments);
    if (resource[role]) return;
    resource[role] = operation;
    if (role === 'create') Object.assign(resource, { segments, chosenKey });
    byRoute.set(routePattern(segments), resource);
    byOperation.set(operation, resource);
    if (role === 'create' && attaches(operation, segments, api)) resource.attaches = true;
    const { names: schemaNames = [], oneOf, anyOf } = entities[0]?.shape ?? {};
    // A search that finds several kinds of record does not count as the list of any of them.
    const isMixed = role === 'list' && ((oneOf ?? anyOf)?.filter(({ type }) => type !== 'null').length ?? 0) > 1;
    const schemaNouns = (isMixed ? [] : schemaNames).map((name) =>
      wordsOf(name).filter((word) => !SCHEMA_ROLE.test(word)),
    );
    for (const noun of [lastLiteral(segments), ...schemaNouns].map(nounOf)) {
      // `POST /projects/{id}/addFollowers` answers with a project, but makes none.
      const isParent =
        resource.nouns.length > 0 &&
        segments.slice(0, -1).some((segment) => !isVariable(segment) && nounOf(segment) === noun);
      if (noun.length < 2 || isParent || resource.nouns.includes(noun)) continue;
      resource.nouns.push(noun);
      cached(byNoun, noun, () => []).push(resource);
    }
  }

  /** `PUT /teams/{id}/members/{user}` names an existing user, so it is no create with a key that the run chooses. */
  function namesAnother(key: string, segments: string[], { method }: Operation): boolean {
    const noun = nounOf(splitIdentifier(key).stem);
    if (noun === '' || noun === nounOf(lastLiteral(segments))) return false;
    return (method === 'POST' && isIdName(key)) || (byNoun.get(noun)?.some(({ create }) => create) ?? false);
  }

  // Short routes first, so that `/pets` gets the name "pet" and `/owners/{id}/pets` the name "owner pet".
  const operations = api.operations.toSorted(
    (one, other) => segmentsOf(one.path).length - segmentsOf(other.path).length,
  );
  for (const operation of operations) {
    const all = segmentsOf(operation.path);
    const segments =
      /^(create|add|new|list|all)$/i.test(all.at(-1) ?? '') && !routes.hasItems(all) ? all.slice(0, -1) : all;
    const entities = (): Entity[] => replyEntities(operation, [nounOf(lastLiteral(segments))], api.schemas);
    const key = all.at(-1)?.slice(1, -1) ?? '';
    if (routes.createsAtKey(operation) && !namesAnother(key, all, operation)) {
      register(all.slice(0, -1), 'create', operation, entities(), key);
    } else if (!routes.isCollection(operation, segments)) continue;
    else if (routes.createsInCollection(operation, segments)) {
      register(segments, 'create', operation, entities());
    } else if (operation.method === 'GET') {
      const found = entities();
      const isUndescribed = found.length === 0 && routes.hasItems(segments);
      if (found.some(isListed) || isUndescribed) register(segments, 'list', operation, found);
    }
  }

  /** Whether the key of a route is that of another resource, by its name, its description or the other routes. */
  function isKeyOfAnother(key: string, segments: string[], { parameters }: Operation): boolean {
    const own = byRoute.get(routePattern(segments.slice(0, -1)));
    const described = describedName(parameters.find(({ name }) => name === key)?.description)?.nouns ?? [];
    const nouns = [nounOf(splitIdentifier(key).stem), ...described];
    const addressed = (isCommonKey(key) ? [] : operations).flatMap(({ path }) => {
      const index = segmentsOf(path).indexOf(`{${key}}`);
      return index < 0 ? [] : (byRoute.get(routePattern(segmentsOf(path).slice(0, index))) ?? []);
    });
    return [...nouns.flatMap((noun) => byNoun.get(noun) ?? []), ...addressed].some(
      (one) => one !== own && !one.chosenKey,
    );
  }

  // These are guesses, so they come when all other resources are known.
  for (const operation of operations.filter(routes.mayCreateAtKey)) {
    const segments = segmentsOf(operation.path);
    const key = segments.at(-1)?.slice(1, -1) ?? '';
    if (isKeyOfAnother(key, segments, operation)) continue;
    const entities = replyEntities(operation, [nounOf(lastLiteral(segments))], api.schemas);
    register(segments.slice(0, -1), 'create', operation, entities, key);
  }

  return {
    at: (segments) => byRoute.get(routePattern(segments)),
    called: (noun) => byNoun.get(noun)?.filter((resource) => !resource.attaches) ?? [],
    of: (operation) => byOperation.get(operation),
    linkedFrom(operation) {
      if (!byOperation.has(operation)) {
        const role = operation.method === 'POST' && !saysLookUp(operation) ? 'create' : 'list';
        byOperation.set(operation, { ...make(segmentsOf(operation.path)), [role]: operation });
      }
      return byOperation.get(operation) as Resource;
    },
  };
}

/** `POST /teams/{id}/users { userId }`. */
function attaches(operation: Operation, segments: string[], { schemas }: Api): boolean {
  const body = segments.some(isVariable) ? chooseMedia(operation)?.schema : undefined;
  const { required = [], properties = {} } = body ? mergedShape(body, schemas) : {};
  const fields = Object.keys(properties);
  const noun = nounOf(lastLiteral(segments));
  const [only = ''] = fields.length === 1 ? fields : [];
  return nounOf(only) === 'id' || [only, ...required].some((name) => nounOf(name) === `${noun}id`);
}
