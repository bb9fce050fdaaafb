import type { Credential } from '../auth/index.js';
import { isBuilt } from '../collection/index.js';
import { type Diagnostic, stringifyJson } from '../core/index.js';
import { AUTH_PREFIX, type SecurityScheme, type Step } from '../model/index.js';
import { stepsOf } from '../plan/index.js';
import type { PreparedSuite } from './suites/index.js';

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
