import { type Json, cached, isObject, pointerKeys, toJsonPath } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import type { KeySource } from './keys.js';

/** One value that a link of the spec hands to an operation. */
export interface IncomingLink {
  name: string;
  from: Operation;
  to: string;
  /** A parameter's name, or a JSONPath into the body. */
  target: string;
  /** What the value is called where it comes from. */
  sourceName: string;
  source: KeySource;
}

function sourceOf(expression: Json): Pick<IncomingLink, 'sourceName' | 'source'> | undefined {
  const parts = /^\{?\$(response|request)\.(body#|header\.|path\.|query\.)(.*?)\}?$/.exec(String(expression));
  if (!parts) return undefined;
  const [, side, part, rest = ''] = parts;
  if (part === 'body#') {
    const keys = pointerKeys(rest).map((key) => (/^\d+$/.test(key) ? Number(key) : key));
    const sourceName = keys.findLast((key) => typeof key === 'string') ?? 'id';
    return { sourceName, source: side === 'response' ? { body: toJsonPath(keys) } : { sentBody: keys } };
  }
  if (side === 'request') return { sourceName: rest, source: { sentParameter: rest } };
  return { sourceName: rest, source: /^location$/i.test(rest) ? { header: rest, segment: 0 } : { header: rest } };
}

function bodyTargets(value: Json | undefined, keys: string[] = []): [string, Json][] {
  if (!isObject(value)) return value === undefined ? [] : [[toJsonPath(keys), value]];
  return Object.entries(value).flatMap(([name, field]) => bodyTargets(field, [...keys, name]));
}

/** The links of successful replies, by the key of the operation that they lead to. */
export function indexLinks(api: Api): Map<string, IncomingLink[]> {
  const index = new Map<string, IncomingLink[]>();
  for (const from of api.operations.filter(({ method }) => method !== 'DELETE')) {
    const links = Object.entries(from.replies).flatMap(([status, reply]) => (/^[45]/.test(status) ? [] : reply.links));
    for (const { name, operation: to, parameters, requestBody } of links) {
      for (const [target, expression] of [...Object.entries(parameters), ...bodyTargets(requestBody)]) {
        const value = sourceOf(expression);
        if (!value || to === from.key) continue;
        const link = { name, from, to, target: target.replace(/^(path|query|header|cookie)\./, ''), ...value };
        cached(index, to, () => []).push(link);
      }
    }
  }
  return index;
}
