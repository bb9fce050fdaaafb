import { HEADER_NAME, isObject } from '../../core/index.js';
import type { Operation } from '../api.js';
import { type Node, isMethod } from '../documents/index.js';
import { readRequestBody } from './body.js';
import { type ReadContext, descriptionOf } from './context.js';
import { readDeclaredSecurity } from './declared-security.js';
import { connectLinks } from './links.js';
import { declaredParameters, readParameters } from './parameters.js';
import { readQueryString } from './query-string.js';
import { type PendingLink, readReplies } from './replies.js';
import { readRoute } from './route.js';
import { readSecurity, withRequiredKeys } from './security.js';
import { warnOfOwnServer } from './servers.js';
import { readWebhooks } from './webhooks.js';

interface DeclaredOperation {
  method: string;
  path: string;
  item: Node;
  node: Node;
}

export function readOperations(context: ReadContext): Operation[] {
  const { root } = context;
  const operations = new Map<string, Operation>();
  const ids = new Map<string | undefined, string>();
  const links: PendingLink[] = [];
  const paths = [...root.get('paths').entries(), ...root.get('x-ms-paths').entries()];
  for (const route of paths.flatMap(([path, item]) => operationsAt(path, item))) {
    const key = `${route.method} ${route.path}`;
    if (operations.has(key)) {
      route.node.warn({ code: 'operation-not-read', message: `${key} is declared twice. Only the first is tested.` });
      continue;
    }
    const operation = readOperation(key, route, context, links);
    operations.set(key, operation);
    if (ids.has(operation.id)) {
      route.node.at('operationId').warn({
        code: 'duplicate-operation-id',
        message: `${key} has the same operationId as ${ids.get(operation.id)}: "${operation.id}".`,
        hint: 'Select them by method and path.',
      });
    } else if (operation.id !== undefined) ids.set(operation.id, key);
    readWebhooks(route.node.at('callbacks'), context, key);
  }
  readWebhooks(root.at('webhooks'), context);
  readWebhooks(root.at('x-webhooks'), context);
  for (const [key, stray] of root.entries()) {
    if (key.startsWith('/')) notRead(stray, `The path ${key} stands outside "paths"`);
  }
  connectLinks(links, [...operations.values()]);
  return [...operations.values()];
}

function operationsAt(written: string, declared: Node): DeclaredOperation[] {
  if (written.startsWith('x-')) return [];
  const item = declared.follow();
  const path = written.trim().replace(/^\/?/, '/');
  if (isMethod(written) && item.at('responses').exists) return notRead(item, `This "${written}" stands under no path`);
  if (item.exists && !isObject(item.value)) return notRead(item, `${path} is not a map of methods`);
  if (path !== written) declared.warn({ code: 'odd-path', message: `The path "${written}" is read as ${path}.` });

  const route = (method: string, node: Node): DeclaredOperation[] => {
    if (node.exists && !isObject(node.value)) return notRead(node, `${method} ${path} is not a map`);
    return [{ method, path, item, node }];
  };
  const additional = (name: string, node: Node): DeclaredOperation[] => {
    // HTTP allows the same characters in a method as in the name of a header.
    if (!HEADER_NAME.test(name)) return notRead(node, `${JSON.stringify(name)} under ${path} cannot be an HTTP method`);
    if (/^connect$/i.test(name)) return notRead(node, `CONNECT ${path} asks for a tunnel`);
    return route(name.toUpperCase(), node.follow());
  };
  return item.entries().flatMap(([key, part]) => {
    if (isMethod(key)) return route(key.toUpperCase(), part.follow());
    if (key === 'additionalOperations')
      return part
        .follow()
        .entries()
        .flatMap(([name, at]) => additional(name, at));
    if (key.startsWith('/')) return notRead(part, `The path ${key} stands inside ${path}`);
    const isOperation = ['responses', 'operationId'].some((field) => part.at(field).exists);
    return isOperation ? notRead(part, `"${key}" under ${path} is not an HTTP method`) : [];
  });
}

function readOperation(key: string, route: DeclaredOperation, context: ReadContext, links: PendingLink[]): Operation {
  const { method, item, node } = route;
  for (const name of node.names) {
    if (isMethod(name) || name.startsWith('/')) notRead(node.at(name), `"${name}" stands inside ${key}`);
  }
  warnOfOwnServer(context.root, item, node);
  const security = readSecurity(node, context);
  const declared = declaredParameters(item, node);
  const parameters = readParameters(declared, security.length > 0, context);
  const queryString = readQueryString(declared, context);
  return {
    key,
    id: node.at('operationId').text || undefined,
    method,
    ...readRoute(route.path, parameters, node, context),
    ...(queryString && { queryString }),
    summary: node.optional('summary').text,
    description: descriptionOf(node),
    tags: node.optional('tags').texts(),
    deprecated: node.at('deprecated').isTrue,
    body: readRequestBody(node, declared, context),
    replies: readReplies(node, context, links),
    security: withRequiredKeys(security, parameters, context),
    ...(context.isCompared && { declaredSecurity: readDeclaredSecurity(node, declared, context.root) }),
    pointer: node.pointer,
  };
}

function notRead(node: Node, cause: string): [] {
  node.warn({ code: 'operation-not-read', message: `${cause}, so it is not tested.` });
  return [];
}
