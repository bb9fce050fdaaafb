import { HEADER_NAME, isObject } from '../../core/index.js';
import type { ParameterPlace } from '../../model/index.js';
import type { Schema } from '../../schema/index.js';
import type { Parameter } from '../api.js';
import type { Node } from '../documents/index.js';
import { normalise } from '../schemas/index.js';
import { type ReadContext, descriptionOf } from './context.js';
import { readContent, readExamples, readSerialisation } from './media.js';

const PLACES = ['path', 'query', 'querystring', 'header', 'cookie', 'body', 'formData'] as const;

/** The name of a querystring is not sent, and OpenAPI's own example has none. */
const UNNAMED = new Map<string | undefined, string>([['querystring', 'querystring']]);

/** The HTTP client writes these. A made-up length would cut the body short, and a made-up host names another site. */
const CONNECTION_HEADER = /^(host|content-length|transfer-encoding|connection)$/i;

/** A parameter as the spec gives it. Swagger 2.0 declares bodies this way too. */
export interface DeclaredParameter {
  in: (typeof PLACES)[number];
  name: string;
  node: Node;
}

/** The parameters of a path and of its operation, where the operation's replace the path's. */
export function declaredParameters(...owners: Node[]): DeclaredParameter[] {
  const declared = new Map<string, DeclaredParameter>();
  // An item may be a $ref to a whole list.
  const lists = owners.flatMap((owner) => owner.get('parameters').items());
  for (const node of lists.flatMap((item) => item.follow().items()).map((item) => item.follow())) {
    if (!node.exists || (isObject(node.value) && node.names.length === 0)) continue;
    const written = node.at('in').text?.toLowerCase();
    const place = PLACES.find((known) => known.toLowerCase() === written);
    const name = place === 'body' ? '' : node.at('name').text?.trim() || UNNAMED.get(place);
    if (!place || name === undefined) {
      const lack = place ? 'a "name"' : 'an "in" of path, query, querystring, header or cookie';
      node.warn({ code: 'bad-parameter', message: `This parameter lacks ${lack}, and is not sent.` });
      continue;
    }
    declared.set(`${place} ${place === 'header' ? name.toLowerCase() : name}`, { in: place, name, node });
  }
  return [...declared.values()];
}

export function readParameters(declared: DeclaredParameter[], hasSecurity: boolean, context: ReadContext): Parameter[] {
  return declared.flatMap(({ in: place, name, node }) => {
    if (place === 'body' || place === 'formData' || place === 'querystring') return [];
    if (place === 'header' && CONNECTION_HEADER.test(name)) return [];
    if (place === 'header' && !HEADER_NAME.test(name)) {
      node.warn({ code: 'bad-parameter', message: `"${name}" cannot be the name of a header, and is not sent.` });
      return [];
    }
    if (place !== 'header' || !/^(accept|content-type|authorization)$/i.test(name)) {
      return readParameter(place, name, node, context);
    }
    if (/^authorization$/i.test(name) && !hasSecurity && node.at('required').isTrue) {
      node.warn({
        code: 'authorization-parameter',
        message: 'Authorization is declared as a parameter, and no value is made up for it.',
        hint: 'Pass --header "Authorization: …", or declare a security scheme.',
      });
    }
    return [];
  });
}

function readParameter(place: ParameterPlace, name: string, node: Node, context: ReadContext): Parameter {
  const [media] = readContent(node, context);
  const own = readExamples(node, node.at('schema').exists ? node.at('schema') : node);
  return {
    in: place,
    name,
    required: place === 'path' || node.at('required').isTrue,
    ...(node.has('deprecated') && { deprecated: node.at('deprecated').isTrue }),
    description: descriptionOf(node),
    ...readSerialisation(node, place === 'query' || place === 'cookie' ? 'form' : 'simple'),
    mediaType: media?.mediaType,
    schema: media?.schema ?? schemaOf(node, context) ?? context.table.put(node.pointer, { type: 'string' }),
    examples: [...own, ...(media?.examples ?? [])],
    pointer: node.pointer,
  };
}

/** The schema of a parameter or a header. In Swagger 2.0 its keywords are keys of the parameter or header itself. */
export function schemaOf(node: Node, { table }: ReadContext): Schema | undefined {
  if (node.at('schema').exists) return table.add(node.at('schema'));
  const isSchema = node.has('type', 'enum', 'items');
  return isSchema ? table.put(node.pointer, normalise(node, table)) : undefined;
}
