// Finds the operation of the old spec that a request or a selector means.
import { InputError } from '../../../core/index.js';
import type { Api, Operation } from '../../../openapi/index.js';
import { selectOperations } from '../../../overrides/index.js';
import { type RouteMatch, type WireRequest, basePathOf, createRouter, judgeTwins } from '../../../schema/index.js';
import { mapSides } from '../../difference.js';
import type { Sides } from '../../types.js';
import type { Target } from '../types.js';

export interface Routed {
  target: Target;
  /** Those of the path parameters. */
  values: RouteMatch<Operation>['values'];
}

export interface Selected {
  target: Target;
  /** The selector names it, and is no glob. */
  isExact: boolean;
  /** The selector no longer gives it in the new spec. */
  isLost: boolean;
  /** The selector gives nothing at all in the new spec. */
  isStranded: boolean;
}

export interface Routes {
  apis: Sides<Api>;
  /** By the first of `paths` that is a route. */
  route(request: Omit<WireRequest, 'path'>, paths: string[]): Routed | undefined;
  select(selector: string): Selected[];
}

export function createRoutes(targets: Target[], apis: Sides<Api>): Routes {
  const { operations, servers, schemas } = apis.before;
  const router = createRouter(operations, servers.map(basePathOf));
  const byOperation = new Map(targets.flatMap((one) => [one.before, one.after].map((operation) => [operation, one])));

  return {
    apis,
    route(request, paths) {
      const matches = paths.map((path) => router.find(request.method, path)).find((found) => found.length > 0) ?? [];
      const best =
        matches.length > 1 ? judgeTwins(matches, { ...request, path: '' }, schemas)?.route : matches[0]?.route;
      const match = matches.find(({ route }) => route === best);
      return match && { target: byOperation.get(match.route) as Target, values: match.values };
    },
    // A pull request may have rewritten a selector for the new spec already.
    select(selector) {
      const { before, after } = mapSides(apis, (api) => selectIn(api, selector));
      const kept = new Set(after.operations);
      const found = [...before.operations, ...after.operations].flatMap((one) => byOperation.get(one) ?? []);
      return [...new Set(found)].map((target) => ({
        target,
        isExact: before.exact || after.exact,
        isLost: !target.after || !kept.has(target.after),
        isStranded: kept.size === 0,
      }));
    },
  };
}

function selectIn({ operations }: Api, selector: string): ReturnType<typeof selectOperations> {
  try {
    return selectOperations(selector, operations);
  } catch (error) {
    if (error instanceof InputError) return { operations: [], exact: false };
    throw error;
  }
}
