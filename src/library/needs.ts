// What a collection needs from outside: variables, a base URL and credentials.
import type { Diagnostic } from '../base/diagnostic.js';
import { stringifyJson } from '../base/json.js';
import { variable, variablesNeededBy } from '../base/template.js';
import type { Collection } from '../collection/types.js';
import { isBuilt } from '../collection/walk.js';
import type { Credential } from '../config/credentials.js';
import type { SecurityScheme } from '../openapi/api.js';
import { editsOf } from '../overrides/entries.js';
import { stepsOf } from '../plan/sections.js';
import type { Plan, Step } from '../plan/types.js';
import { AUTH_PREFIX, BASE_URL_VARIABLE } from '../sandbox/protocol.js';
import type { PreparedSuite } from './suite.js';

/** The variables that the collection uses and does not set, the base URL first. */
export function inputsOf(suite: PreparedSuite): Plan['inputs'] {
  const { collection, plan, readFrom } = suite;
  const others = [...plan.inputs, ...readByExpressions(suite)].filter(({ name }) => name !== BASE_URL_VARIABLE);
  const baseUrl = Object.hasOwn(plan.variables, BASE_URL_VARIABLE) ? [] : [{ name: BASE_URL_VARIABLE }];
  const sent = stepsOf(plan).filter(({ skip, command }) => skip === undefined && !command);
  const isAllMessages = sent.length > 0 && sent.every(({ rabbit }) => rabbit);
  if (readFrom === undefined) return [...(isAllMessages ? [] : baseUrl), ...others];

  const text = stringifyJson(collection);
  const setByScripts = assignmentsIn(text).map(({ name }) => name);
  const defaults = (collection.variable ?? []).filter(({ value, disabled }) => !disabled && (value ?? '') !== '');
  const own = new Set([...setByScripts, ...defaults.map(({ key }) => key)]);
  const listed = listedInputs(collection).map((name) => ({ name, place: { file: readFrom } }));
  const needed = [...(text.includes(variable(BASE_URL_VARIABLE)) ? baseUrl : []), ...listed, ...others];
  return needed.filter(({ name }) => !own.has(name));
}

/** The variables that `that` expressions need, and that neither the overrides nor a step set. */
function readByExpressions({ plan, overrides }: PreparedSuite): Plan['inputs'] {
  const steps = stepsOf(plan);
  const known = new Set([
    ...Object.keys(plan.variables),
    ...plan.inputs.map(({ name }) => name),
    ...steps.flatMap(({ captures = [], fresh = {} }) => [
      ...captures.map((one) => one.variable),
      ...Object.keys(fresh),
    ]),
  ]);
  const checked = steps.flatMap(({ skip, expectations = [] }) => (skip === undefined ? expectations : []));
  const inUse = new Set(checked.flatMap((one) => ('that' in one ? [one.that] : [])));
  const written = [
    // A fixture's variables may be the parameters of a Pact state, which only the run knows.
    ...editsOf({ ...overrides, fixtures: {} }).flatMap(({ expect, placeOf }) =>
      (expect?.that ?? [])
        .filter((that) => inUse.has(that))
        .map((that) => ({ that, at: () => placeOf('expect', 'that') })),
    ),
    ...(overrides.invariants ?? []).flatMap(({ that = [], placeOf }) =>
      that.map((one) => ({ that: one, at: () => placeOf('that') })),
    ),
  ];
  return written.flatMap(({ that, at }) =>
    variablesNeededBy(that).flatMap((name) => (!known.has(name) && known.add(name) ? [{ name, place: at() }] : [])),
  );
}

/** The variables that scripts set, found in a collection's JSON. `isAddress`: to a URL that the script spells out. */
export function assignmentsIn(json: string): { name: string; isAddress: boolean }[] {
  const calls =
    /(?:\.set|set\w+Variable)\(\s*\\?["'`]([^"'`\\]+)(\\?["'`]\s*,\s*\\?["'`]https?:\/\/[\w.:-]+\\?[/"'`])?/g;
  return [...json.matchAll(calls)].map(([, name = '', address]) => ({ name, isAddress: address !== undefined }));
}

/** A built collection lists the inputs of its plan on its front page. */
function listedInputs(collection: Collection): string[] {
  const description = collection.info.description ?? '';
  const page = typeof description === 'string' ? description : (description.content ?? '');
  // What follows the list is the spec's own text.
  const list = isBuilt(collection) ? (page.split('\n\n')[1] ?? '') : '';
  return [...list.matchAll(/^- `(.+)`: (?:named in the overrides$|RabbitMQ's )/gm)].map((match) => match[1] as string);
}

/** The names that `--auth` takes. Without a spec, the collection's `auth_` variables tell them. */
export function schemesOf({ loaded, collection }: PreparedSuite): string[] {
  if (loaded) return Object.keys(loaded.api.securitySchemes);
  const names = isBuilt(collection)
    ? (collection.variable ?? []).map(({ key = '' }) => key)
    : (stringifyJson(collection).match(/\bauth_[\w.-]+/g) ?? []);
  const schemes = names.filter((name) => name.startsWith(AUTH_PREFIX)).map((name) => name.slice(AUTH_PREFIX.length));
  return [...new Set(schemes.map((name) => name.replace(/_(client|tokenUrl|scope)$/, '')))];
}

/** One warning for all the operations that would be sent without the credentials that their spec demands. */
export function missingCredentials(
  { plan, loaded }: PreparedSuite,
  variables: Set<string>,
  headers: string[],
): Diagnostic[] {
  const schemes = loaded?.api.securitySchemes ?? {};
  const steps = stepsOf(plan).filter(({ skip }) => skip === undefined);
  const captured = steps.flatMap(({ captures = [] }) => captures.map((capture) => capture.variable));
  const known = new Set([...variables, ...captured, ...Object.keys(plan.variables)]);

  function lacks(step: Step, name: string): boolean {
    const scheme = schemes[name];
    if (!scheme || known.has(AUTH_PREFIX + name) || known.has(`${AUTH_PREFIX}${name}_client`)) return false;
    const carriers =
      scheme.type === 'apiKey' ? [scheme.name, ...(scheme.in === 'cookie' ? ['cookie'] : [])] : ['authorization'];
    const sent = [...headers, ...step.request.parameters.filter((one) => one.overridden).map((one) => one.name)];
    return !sent.some((header) => carriers.some((carrier) => carrier.toLowerCase() === header.toLowerCase()));
  }

  const lacking = steps.flatMap((step) => {
    const alternatives = step.request.security.map((all) => Object.keys(all).filter((name) => lacks(step, name)));
    const [fewest = []] = alternatives.toSorted((a, b) => a.length - b.length);
    return fewest.length > 0 ? [{ operation: step.operation ?? step.key, schemes: fewest }] : [];
  });
  const count = new Set(lacking.map(({ operation }) => operation)).size;
  if (count === 0) return [];
  const flags = [...new Set(lacking.flatMap((step) => step.schemes))].map((name) => authFlag(name, schemes[name]));
  return [
    {
      code: 'credentials-missing',
      message: `${count} ${count === 1 ? 'operation needs' : 'operations need'} credentials that were not given`,
      hint: `Pass ${flags.join(' ')}`,
    },
  ];
}

function authFlag(name: string, scheme: SecurityScheme | undefined): string {
  if (scheme?.type === 'oauth2' && scheme.clientCredentials) return `--auth ${name}=CLIENT_ID:SECRET`;
  const isPair = scheme?.type === 'basic' || (scheme?.type === 'oauth2' && scheme.password);
  return `--auth ${name}=${isPair ? 'USER:PASSWORD' : scheme?.type === 'apiKey' ? 'KEY' : 'TOKEN'}`;
}

/** The variable from which a collection's scripts read a credential. */
export function authVariable({ scheme, setting }: Credential): string {
  return `${AUTH_PREFIX}${scheme}${setting ? `_${setting}` : ''}`;
}
