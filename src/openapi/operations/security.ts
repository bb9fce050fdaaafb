import { capitalise, didYouMean } from '../../core/index.js';
import type { SecurityScheme } from '../../model/index.js';
import type { Operation, Parameter } from '../api.js';
import type { Node } from '../documents/index.js';
import type { ReadContext } from './context.js';

export function declaredSchemes(root: Node): [string, Node][] {
  const maps = [root.optional('securityDefinitions'), root.optional('components').optional('securitySchemes')];
  return maps.flatMap((map) => map.entries());
}

export function readSecuritySchemes(root: Node): Record<string, SecurityScheme> {
  return Object.fromEntries(
    declaredSchemes(root).flatMap(([name, written]) => {
      const node = written.follow();
      const scheme = readScheme(node);
      // A client certificate is no part of a request: the --ssl flags supply it.
      if (!scheme && node.exists && node.at('type').value !== 'mutualTLS') {
        const message = `The security scheme "${name}" is incomplete or of an unsupported type, and is not sent.`;
        node.warn({ code: 'unknown-security-scheme', message, hint: 'Pass its credential with --header.' });
      }
      return scheme ? [[name, scheme]] : [];
    }),
  );
}

function readScheme(node: Node): SecurityScheme | undefined {
  const type = node.at('type').text?.toLowerCase();
  if (type === 'apikey') {
    const place = (['header', 'query', 'cookie'] as const).find((known) => known === node.at('in').text?.toLowerCase());
    const name = node.at('name').text;
    return place && name ? { type: 'apiKey', in: place, name } : undefined;
  }
  if (type === 'oauth2') {
    const tokenUrl = (flow: string, swaggerFlow: string): string | undefined =>
      (node.at('flow').value === swaggerFlow ? node : node.get('flows').get(flow)).at('tokenUrl').text;
    return {
      type: 'oauth2',
      clientCredentials: tokenUrl('clientCredentials', 'application'),
      password: tokenUrl('password', 'password'),
    };
  }
  const scheme = type === 'http' ? node.at('scheme').text : type;
  if (/^basic$/i.test(scheme ?? '')) return { type: 'basic' };
  if (/^(bearer|openidconnect)$/i.test(scheme ?? '')) return { type: 'bearer', prefix: 'Bearer' };
  // Digest answers a challenge. Sent like a token, its password would travel in the clear.
  if (type !== 'http' || !scheme || /^digest$/i.test(scheme)) return undefined;
  return { type: 'bearer', prefix: capitalise(scheme) };
}

/** The operation's own `security`, or else the document's. */
export function securityOf(operation: Node, root: Node): Node {
  const own = operation.get('security');
  return own.exists ? own : root.get('security');
}

/** For each alternative, the schemes that it names. */
export function namedSchemes(security: Node, root: Node): { name: string; scopes: string[]; node: Node }[][] {
  return security.items().map((written) => {
    const requirement = written.follow();
    const wanted = requirement.text === undefined ? requirement.entries() : [[requirement.text, requirement] as const];
    return wanted.map(([key, node]) => ({
      name: schemeName(key, node, root),
      scopes: node === requirement ? [] : node.texts(),
      node,
    }));
  });
}

export function readSecurity(operation: Node, { root, securitySchemes }: ReadContext): Operation['security'] {
  return namedSchemes(securityOf(operation, root), root).map((wanted) => {
    const known = wanted.flatMap(({ name, scopes, node }) => {
      if (Object.hasOwn(securitySchemes, name)) return [[name, scopes]];
      if (!declaredSchemes(root).some(([declared]) => declared === name)) {
        node.warn({
          code: 'unknown-security-scheme',
          message: `The security scheme "${name}" is not declared, and is not sent.`,
          hint: didYouMean(name, Object.keys(securitySchemes)) ?? 'Pass its credential with --header.',
        });
      }
      return [];
    });
    return Object.fromEntries(known);
  });
}

/** From OpenAPI 3.2 on, a requirement may give a scheme by a reference. */
function schemeName(key: string, scopes: Node, root: Node): string {
  const declared = key.includes('#/') ? declaredSchemes(root) : [];
  if (declared.length === 0 || declared.some(([name]) => name === key)) return key;
  const target = scopes.document.resolve(scopes, key)?.follow();
  return declared.find(([, scheme]) => scheme.follow().pointer === target?.pointer)?.[0] ?? key;
}

/** An API key that is also a required parameter must always be sent, so it is added to every alternative. */
export function withRequiredKeys(
  security: Operation['security'],
  parameters: Parameter[],
  { securitySchemes }: ReadContext,
): Operation['security'] {
  const requiredKeys = security.flatMap(Object.keys).filter((key) => {
    const scheme = securitySchemes[key];
    return (
      scheme?.type === 'apiKey' &&
      parameters.some((one) => one.required && one.in === scheme.in && one.name === scheme.name)
    );
  });
  return security.map((alternative) => ({
    ...Object.fromEntries(requiredKeys.map((key) => [key, []])),
    ...alternative,
  }));
}
