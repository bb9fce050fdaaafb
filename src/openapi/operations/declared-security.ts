// The credentials that a spec asks of a client, also those that waybill cannot send or fetch.
import { cached } from '../../core/index.js';
import type { DeclaredScheme, Operation, Requirement } from '../api.js';
import type { Node } from '../documents/index.js';
import type { DeclaredParameter } from './parameters.js';
import { declaredSchemes, namedSchemes, securityOf } from './security.js';

const SWAGGER_FLOWS = new Map([
  ['application', 'clientCredentials'],
  ['accessCode', 'authorizationCode'],
]);
const URL_KEYS = ['authorizationUrl', 'deviceAuthorizationUrl', 'tokenUrl', 'refreshUrl', 'openIdConnectUrl'];

const schemesBySpec = new WeakMap<Node, Map<string, DeclaredScheme>>();

export function readDeclaredSecurity(
  operation: Node,
  parameters: DeclaredParameter[],
  root: Node,
): Operation['declaredSecurity'] {
  const schemes = cached(schemesBySpec, root, () => {
    return new Map(declaredSchemes(root).map(([key, node]) => [key, readScheme(key, node.follow())]));
  });
  const security = securityOf(operation, root);
  const alternatives = namedSchemes(security, root).map((wanted) =>
    wanted.map(({ name, scopes, node }): Requirement => ({
      scheme: schemes.get(name) ?? readScheme(name, node),
      scopes,
    })),
  );
  const header = alternatives.length === 0 ? parameters.find(isAuthorization) : undefined;
  if (!header) return { alternatives, pointer: security.exists ? security.pointer : undefined };
  const { name, node } = header;
  const scheme = { key: name, type: 'apikey', in: 'header', name, flows: {}, pointer: node.pointer };
  return { alternatives: [[{ scheme, scopes: [] }]], pointer: node.pointer };
}

function isAuthorization({ in: place, name, node }: DeclaredParameter): boolean {
  return place === 'header' && /^authorization$/i.test(name) && node.at('required').isTrue;
}

function readScheme(key: string, node: Node): DeclaredScheme {
  const written = node.at('type').text?.toLowerCase() ?? key;
  const type = written === 'http' ? (node.at('scheme').text?.toLowerCase() ?? written) : written;
  const place = type === 'apikey' && { in: node.at('in').text?.toLowerCase(), name: node.at('name').text };
  const flows = flowsOf(node).map(([flow, holder]) => [flow, urlsOf(holder)]);
  return { key, type, ...place, flows: Object.fromEntries(flows), pointer: node.pointer };
}

function flowsOf(scheme: Node): [string, Node][] {
  if (scheme.has('openIdConnectUrl')) return [['openIdConnect', scheme]];
  const flow = scheme.at('flow').text;
  if (flow !== undefined) return [[SWAGGER_FLOWS.get(flow) ?? flow, scheme]];
  const flows = scheme.optional('flows');
  return flows.names.filter((name) => !name.startsWith('x-')).map((name) => [name, flows.optional(name)]);
}

function urlsOf(flow: Node): Record<string, string> {
  return Object.fromEntries(URL_KEYS.flatMap((key) => (flow.at(key).text ? [[key, flow.at(key).text as string]] : [])));
}
