import { unescape } from 'node:querystring';
import { type Diagnostic, type Host, InputError } from '../../../../core/index.js';
import type { Api, Operation } from '../../../../openapi/index.js';
import { selectOperations } from '../../../../overrides/index.js';
import { basePathOf, createRouter } from '../../../../schema/index.js';
import type { VerifySettings } from '../../options.js';
import type { Interaction, Pact } from '../../parse.js';
import { type PactHandlers, handlerFor } from '../provider/index.js';

const ROUTES_SHOWN = 5;

/** An interaction, and whether this run verifies it. */
export interface VerifyTask {
  pact: Pact;
  interaction: Interaction;
  /** The spec's operation that it calls. */
  operation?: Operation;
  /** Why it is left out. */
  skip?: string;
  /** It is left to another service. */
  unclaimed?: boolean;
}

/** Lists every interaction, with the reason if it is skipped. Throws if all would be skipped. */
export function toTasks(
  pacts: Pact[],
  settings: VerifySettings,
  { api, handlers, env }: { api?: Api; handlers: PactHandlers; env: Host['env'] },
): { tasks: VerifyTask[]; warnings: Diagnostic[] } {
  const interactions = pacts.flatMap((pact) => pact.interactions);
  const spec = api && routedSpec(api, settings.baseUrl);
  // `spec` and `only` in waybill.yaml leave nothing out: a route removed from the spec would be skipped, not fail.
  const isGiven = (name: 'spec' | 'only'): boolean => settings[name] !== undefined && !settings.placeOf(name);
  const only = isGiven('only') ? (settings.only ?? []) : [];
  const routes = isGiven('spec') || only.length > 0 ? ownRoutes(interactions, only, spec) : undefined;
  function isOwn(interaction: Interaction): boolean {
    if (!routes) return true;
    if (interaction.kind === 'http') return routes.own.has(interaction);
    return handlerFor(handlers.messageProviders, interaction.description) !== undefined;
  }
  if (!interactions.some(isOwn)) {
    const all = [...new Set(interactions.map(routeName))];
    throw new InputError({
      code: 'no-interaction',
      message: `No interaction is for a route of ${only.length > 0 ? '--only' : settings.spec}, so nothing would be verified`,
      hint: `The pacts have: ${all.slice(0, ROUTES_SHOWN).join(', ')}${all.length > ROUTES_SHOWN ? ', …' : '.'}`,
    });
  }

  const filters = filtersOf(env);
  const tasks = pacts.flatMap((pact) =>
    pact.interactions.map((interaction): VerifyTask => {
      if (!isOwn(interaction)) return { pact, interaction, skip: "it is not this service's own", unclaimed: true };
      const filter = filters.find(({ keeps }) => !keeps(interaction));
      return { pact, interaction, operation: spec?.find(interaction), skip: filter && `${filter.name} leaves it out` };
    }),
  );
  if (tasks.some(({ skip }) => !skip)) return { tasks, warnings: routes?.warnings ?? [] };
  const message = `No interaction is left by ${filters.map(({ name }) => name).join(' and ')}, so nothing would be verified`;
  throw new InputError({ code: 'no-interaction', message, hint: 'Correct the filter, or unset it.' });
}

export function routeName({ kind, method, path }: Interaction): string {
  return kind === 'http' ? `${method} ${path}` : 'Messages';
}

/** Pact's own variables for debugging. A pattern is a regular expression, or the exact text. */
function filtersOf(env: Host['env']): { name: string; keeps(interaction: Interaction): boolean }[] {
  const matches = (pattern = '', text: string): boolean => {
    try {
      return text === pattern || new RegExp(pattern).test(text);
    } catch {
      return text.includes(pattern);
    }
  };
  const filters: Record<string, (interaction: Interaction) => boolean> = {
    PACT_DESCRIPTION: ({ description }) => matches(env.PACT_DESCRIPTION, description),
    PACT_PROVIDER_STATE: ({ states }) => states.some(({ name }) => matches(env.PACT_PROVIDER_STATE, name)),
    PACT_PROVIDER_NO_STATE: ({ states }) =>
      states.length === 0 || /^(false|0)$/i.test(env.PACT_PROVIDER_NO_STATE ?? ''),
  };
  return Object.entries(filters).flatMap(([name, keeps]) => (env[name] ? [{ name, keeps }] : []));
}

interface RoutedSpec {
  api: Api;
  find(interaction: Interaction): Operation | undefined;
}

function routedSpec(api: Api, baseUrl = ''): RoutedSpec {
  const router = createRouter(api.operations, [...api.servers, baseUrl].map(basePathOf));
  return { api, find: ({ method, path }) => (method && path ? router.find(method, path)[0]?.route : undefined) };
}

/**
 * The interactions that belong to this service, behind a gateway that consumers know as one provider. With a spec,
 * `only` selects among its operations. Without one, it holds the routes themselves.
 */
export function ownRoutes(
  interactions: Interaction[],
  only: string[],
  spec?: RoutedSpec,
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
