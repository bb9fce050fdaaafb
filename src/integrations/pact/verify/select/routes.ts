// Which interactions are a service's own, behind a gateway that consumers know as one provider.
import { unescape } from 'node:querystring';
import { type Diagnostic, InputError } from '../../../../core/index.js';
import type { Api, Operation } from '../../../../openapi/index.js';
import { selectOperations } from '../../../../overrides/index.js';
import { basePathOf, createRouter } from '../../../../schema/index.js';
import type { Interaction } from '../../types.js';

type OperationFinder = (interaction: Interaction) => Operation | undefined;

export function operationFinder({ operations, servers }: Api, basePaths: string[] = []): OperationFinder {
  const router = createRouter(operations, [...servers.map(basePathOf), ...basePaths]);
  return ({ method, path }) => (method && path ? router.find(method, path)[0]?.route : undefined);
}

/** With a spec, `only` selects among its operations. Without one, it holds the routes themselves. */
export function ownRoutes(
  interactions: Interaction[],
  only: string[],
  spec?: { api: Api; find: OperationFinder },
): { own: Set<Interaction>; warnings: Diagnostic[] } {
  const matches = only.map((selector) => {
    if (!spec) return interactions.filter(routeMatcher(selector));
    const { operations } = selectOperations(selector, spec.api.operations, { tags: true });
    return interactions.filter((interaction) => operations.includes(spec.find(interaction) as Operation));
  });
  return {
    own: new Set(only.length > 0 ? matches.flat() : interactions.filter((interaction) => spec?.find(interaction))),
    warnings: only
      .filter((_, at) => matches[at]?.length === 0)
      .map((selector) => ({ code: 'route-unused', message: `--only "${selector}" matches no interaction` })),
  };
}

/** `{id}` and `:id` stand for one segment, and `*` for anything. */
function routeMatcher(selector: string): (interaction: Interaction) => boolean {
  const [, method = '*', route] = /^(?:([A-Za-z]+|\*)\s+)?(\/.*|\*)$/s.exec(selector.trim()) ?? [];
  if (route === undefined) {
    const hint = 'Write one like "POST /users", "GET /users/{id}" or "* /users/*". Operation ids and tags need --spec.';
    throw new InputError({ code: 'needs-spec', message: `--only "${selector}" is not a route`, hint });
  }
  const plain = (path: string): string => unescape(path.replace(/%(?=2F|2A)/gi, '%25')).replace(/(?<=.)\/$/, '');
  const pattern = plain(route).replace(/\{[^{}/]*\}|(?<=\/):\w+|\*+|[^\w\s]/g, (piece) => {
    if (piece.startsWith('*')) return '.*';
    return piece.length > 1 ? '[^/]+' : `\\${piece}`;
  });
  const paths = new RegExp(`^${pattern}$`, 's');
  return ({ method: used, path }) =>
    path !== undefined && ['*', used].includes(method.toUpperCase()) && paths.test(plain(path));
}
