// What an operation does, as far as its words and the routes around it tell.
import { isVariable, lastLiteral, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import {
  routePattern,
  saysCopy,
  saysCreate,
  saysDelete,
  saysEndSession,
  saysLookUp,
  saysUpdate,
  saysWipe,
} from './routes.js';
import { isPlural, wordsOf } from './words.js';

interface RouteSurvey {
  /** Some route has a path parameter right after these segments. */
  hasItems(segments: string[]): boolean;
  isCollection(operation: Operation, segments: string[]): boolean;
  /** `POST /pets`. */
  createsInCollection(operation: Operation, segments: string[]): boolean;
  /** `PUT /files/{name}`: the client chooses the new record's address. */
  createsAtKey(operation: Operation): boolean;
}

function createsByPost(operation: Operation, segments: string[], hasItems: boolean): boolean {
  if ('201' in operation.replies || saysCreate(operation) || saysCopy(operation)) return true;
  const isNoun = hasItems || isPlural(lastLiteral(segments));
  // A resource may be called `lists` or `checks`, so only the operation's id and summary are searched for verbs.
  const described = { ...operation, path: '' };
  return isNoun && ![saysLookUp, saysUpdate, saysDelete, saysWipe, saysEndSession].some((says) => says(described));
}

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
  }
  const keys = new Set(api.operations.map(({ key }) => key));
  const hasItems = (segments: string[]): boolean => withItems.has(routePattern(segments));
  const at = (method: string, segments: string[]): Operation | undefined =>
    byRoute.get(`${method} ${routePattern(segments)}`);
  const parentTakesPost = (segments: string[]): boolean => at('POST', segments.slice(0, -1)) !== undefined;

  return {
    hasItems,
    // `/case/{project}` is a collection although it ends in a variable; `/pets/{id}` is not.
    isCollection(operation, segments) {
      if (!isVariable(segments.at(-1))) return true;
      const has = (method: string): boolean => keys.has(`${method} ${operation.path}`);
      if (['PUT', 'PATCH', 'DELETE'].some(has)) return false;
      return hasItems(segments) || (has('POST') && saysCreate(operation) && !parentTakesPost(segments));
    },
    createsInCollection(operation, segments) {
      if (operation.method === 'POST') return createsByPost(operation, segments, hasItems(segments));
      const isOnlyWay = !at('POST', segments) && !at('PUT', [...segments, '{}']) && at('DELETE', [...segments, '{}']);
      return operation.method === 'PUT' && Boolean(isOnlyWay) && mentionsCreate(operation);
    },
    createsAtKey(operation) {
      const segments = segmentsOf(operation.path);
      if (!isVariable(segments.at(-1)) || parentTakesPost(segments)) return false;
      const post = at('POST', segments);
      // Beside a POST that creates, the PUT is the update, though it may declare a 201.
      if (post && mentionsCreate(post) && at('DELETE', segments)?.path === post.path) return operation === post;
      return operation.method === 'PUT' && ('201' in operation.replies || mentionsCreate(operation));
    },
  };
}
