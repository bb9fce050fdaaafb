// What an operation does, as far as its words and the routes around it tell.
import { isVariable, lastLiteral, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { declaredType, isListed, mergedShape, replyEntities } from './entities.js';
import {
  lookedUpIn,
  routePattern,
  says,
  saysCopy,
  saysCreate,
  saysDelete,
  saysEndSession,
  saysLookUp,
  saysUpdate,
  saysWipe,
} from './routes.js';
import { isIdName, isPlural, nounOf, wordsOf } from './words.js';

export interface RouteSurvey {
  /** Some route has a path parameter right after these segments. */
  hasItems(segments: string[]): boolean;
  isCollection(operation: Operation, segments: string[]): boolean;
  /** `POST /pets`. */
  createsInCollection(operation: Operation, segments: string[]): boolean;
  /** `PUT /files/{name}`: the client chooses the new record's address. */
  createsAtKey(operation: Operation): boolean;
  /** A PUT at a free name beside a DELETE, where no status or word says that it creates. */
  mayCreateAtKey(operation: Operation): boolean;
  /** A DELETE beside a PUT or a POST with no body, as at `/starred/{id}`, which only ties a record to something. */
  undoesTie(operation: Operation): boolean;
  /** `POST /settings` beside a `GET /settings` that shows one thing. */
  updatesSingleton(operation: Operation): boolean;
  /** The operation with this method at these segments, whatever its variables are called. */
  at(method: string, segments: string[]): Operation | undefined;
}

function createsByPost(operation: Operation, segments: string[], hasItems: boolean): boolean {
  if ('201' in operation.replies || saysCreate(operation) || saysCopy(operation)) return true;
  const isNoun = hasItems || isPlural(lastLiteral(segments));
  // A resource may be called `lists` or `checks`, so only the operation's id and summary are searched for verbs.
  const described = { ...operation, path: '' };
  return isNoun && ![saysLookUp, saysUpdate, saysDelete, saysWipe, saysEndSession].some((says) => says(described));
}

/** Unlike "set" and "replace", these speak of a record that is there already. */
const saysChange = says('update edit modify change rename');

function mentionsCreate({ id = '', summary = '' }: Operation): boolean {
  return wordsOf(`${id} ${summary}`).some((word) => /^(creates?|upserts?|uploads?)$/.test(word));
}

export function surveyRoutes(api: Api): RouteSurvey {
  const withItems = new Set<string>();
  const byRoute = new Map<string, Operation>();
  for (const operation of api.operations) {
    const segments = segmentsOf(operation.path);
    byRoute.set(`${operation.method} ${routePattern(segments)}`, operation);
    for (const [index, segment] of segments.entries()) {
      if (isVariable(segment)) withItems.add(routePattern(segments.slice(0, index)));
    }
    const collection = lookedUpIn(segments);
    if (collection) withItems.add(routePattern(collection));
  }
  const keys = new Set(api.operations.map(({ key }) => key));
  const hasItems = (segments: string[]): boolean => withItems.has(routePattern(segments));
  const at = (method: string, segments: string[]): Operation | undefined =>
    byRoute.get(`${method} ${routePattern(segments)}`);
  const parentTakesPost = (segments: string[]): boolean =>
    [segments.slice(0, -1), lookedUpIn(segments)].some((parent) => parent && at('POST', parent) && !isBatch(parent));

  /** `POST /files` changes several files, if it says so and `POST /files/{name}` says that it creates one. */
  function isBatch(segments: string[]): boolean {
    const [post, atKey] = [at('POST', segments), at('POST', [...segments, '{}'])];
    if (!post || !atKey || mentionsCreate(post)) return false;
    return saysUpdate(post) && saysCreate(atKey) && !saysUpdate(atKey);
  }

  function mayCreateAtKey(put: Operation): boolean {
    const segments = segmentsOf(put.path);
    const key = put.parameters.findLast(({ name }) => segments.at(-1) === `{${name}}`);
    if (put.method !== 'PUT' || !key || isVariable(segments.at(-2)) || parentTakesPost(segments)) return false;
    const { type, format, enum: choices } = mergedShape(key.schema, api.schemas);
    const isFreeName = type === 'string' && !format && !choices && !isIdName(key.name) && !/ids?$/i.test(key.name);
    if (!isFreeName || !at('DELETE', segments) || saysChange(put)) return false;
    // With no body it mostly ties a record that exists, as "follow" and "star" do.
    return put.body !== undefined || (saysCreate(put) && nounOf(key.name) === nounOf(lastLiteral(segments)));
  }

  function updatesSingleton({ method, path, replies }: Operation): boolean {
    const segments = segmentsOf(path);
    const read = method === 'POST' && !hasItems(segments) ? at('GET', segments) : undefined;
    // `POST /files/{folder}` and `GET /files/{id}` are about different things.
    if (!read || segmentsOf(read.path).at(-1) !== segments.at(-1)) return false;
    const shown = replyEntities(read, [nounOf(lastLiteral(segments))], api.schemas);
    return shown.length > 0 ? !shown.some(isListed) : !('201' in replies);
  }

  /** A server hands out ids itself, so a POST at one updates, unless the id is free text and nothing says so. */
  function takesChosenKey(post: Operation): boolean {
    if (mentionsCreate(post) || '201' in post.replies) return true;
    const key = post.parameters.findLast(({ name }) => segmentsOf(post.path).at(-1) === `{${name}}`);
    const shape = mergedShape(key?.schema ?? {}, api.schemas);
    if (declaredType(shape) === 'integer' || shape.enum) return false;
    return !isIdName(key?.name ?? '') || (shape.format === undefined && !saysUpdate(post));
  }

  return {
    hasItems,
    updatesSingleton,
    mayCreateAtKey,
    undoesTie({ method, path }) {
      const tying = ['PUT', 'POST'].flatMap((other) => at(other, segmentsOf(path)) ?? []);
      return method === 'DELETE' && tying.some(({ body }) => !body);
    },
    at,
    // `/case/{project}` is a collection although it ends in a variable; `/pets/{id}` is not.
    isCollection(operation, segments) {
      if (!isVariable(segments.at(-1))) return true;
      const has = (method: string): boolean => keys.has(`${method} ${operation.path}`);
      if (['PUT', 'PATCH', 'DELETE'].some(has)) return false;
      return hasItems(segments) || (has('POST') && saysCreate(operation) && !parentTakesPost(segments));
    },
    createsInCollection(operation, segments) {
      if (updatesSingleton(operation) || isBatch(segments)) return false;
      if (operation.method === 'POST') return createsByPost(operation, segments, hasItems(segments));
      const isOnlyWay = !at('POST', segments) && !at('PUT', [...segments, '{}']) && at('DELETE', [...segments, '{}']);
      return operation.method === 'PUT' && Boolean(isOnlyWay) && mentionsCreate(operation);
    },
    createsAtKey(operation) {
      const segments = segmentsOf(operation.path);
      if (!isVariable(segments.at(-1)) || parentTakesPost(segments)) return false;
      const post = at('POST', segments);
      // Beside a POST that creates, the PUT is the update, though it may declare a 201.
      const put = at('PUT', segments);
      const putCreates = put !== undefined && ('201' in put.replies || mentionsCreate(put));
      const isBesideDelete = post !== undefined && at('DELETE', segments)?.path === post.path;
      const isPutTheUpdate = put !== undefined && (saysUpdate(put) || !mentionsCreate(put));
      if (isBesideDelete && (putCreates ? mentionsCreate(post) && isPutTheUpdate : takesChosenKey(post)))
        return operation === post;
      return operation.method === 'PUT' && ('201' in operation.replies || mentionsCreate(operation));
    },
  };
}
