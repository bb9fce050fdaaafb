import { appendPointer } from '../../core/index.js';
import type { Parameter } from '../api.js';
import type { Node } from '../documents/index.js';
import type { ReadContext } from './context.js';
import { toNameTemplate } from './resource-names.js';

const TEMPLATE = /\{((?:[^{}]|\{[^{}]*\})+)\}/g;

/** Makes a path key and its declared parameters agree: a plain path, with one parameter for each `{name}`. */
export function readRoute(
  written: string,
  declared: Parameter[],
  operation: Node,
  { table }: ReadContext,
): { path: string; parameters: Parameter[] } {
  const parameters = [...declared];
  const find = (place: string, name: string): Parameter | undefined =>
    parameters.find((parameter) => parameter.in === place && parameter.name === name);

  function imply(place: 'path' | 'query', name: string, fixed?: string): void {
    const { pointer } = operation;
    const schema = table.put(appendPointer(pointer, 'parameters', place, fixed ? `${name}=${fixed}` : name), {
      type: 'string',
      ...(fixed !== undefined && { enum: [fixed] }),
    });
    const isQuery = place === 'query';
    const style = isQuery ? 'form' : 'simple';
    const implied: Parameter = {
      in: place,
      name,
      required: true,
      style,
      explode: isQuery,
      schema,
      examples: [],
      pointer,
    };
    const earlier = find(place, name);
    if (earlier) parameters[parameters.indexOf(earlier)] = implied;
    else parameters.push(implied);
  }

  const [, bare = '', query = ''] =
    /^((?:\{[^{}]*\}|[^?#])*)(?:\?([^#]*))?/s.exec(written.replace(/\{[?&][^{}]*\}/g, '')) ?? [];
  if (bare !== written) {
    const message = `${written} is more than a path. It is read as ${bare}${query && ' with query parameters'}.`;
    operation.warn({ code: 'odd-path', message });
  }
  for (const [key, value] of new URLSearchParams(query)) {
    const name = key.replace(/^\{(.+)\}$/, '$1');
    const variable = name === key ? /^\{(.+)\}$/.exec(value)?.[1] : name;
    const known = variable === undefined ? undefined : (find('query', name) ?? find('path', variable));
    if (!known) imply('query', name, variable === undefined ? value : undefined);
    else if (known.in === 'query') known.required = true;
    else Object.assign(known, { in: 'query', name, style: 'form' });
  }

  const used = new Map<string, string>();
  const path = bare
    .replace(/(?<=\/):(\w+)/g, (segment, name: string) => (find('path', name) ? `{${name}}` : segment))
    .replace(TEMPLATE, (_, template: string) => {
      // Routers have their own syntax around the name: {+path}, {path*}, {id:[0-9]+}, {name=shelves/*}.
      const name = find('path', template) ? template : template.replace(/^[+*{\s]+|[*+}\s]+$|[:=].*/gs, '') || 'path';
      used.set(name, template);
      return `{${name}}`;
    });
  for (const name of used.keys()) {
    if (find('path', name)) continue;
    const misspelt = parameters.find(
      (at) => at.in === 'path' && !used.has(at.name) && comparableName(at.name) === comparableName(name),
    );
    const reading = misspelt ? `"${misspelt.name}" is taken for it.` : 'It is read as a string.';
    operation.warn({ code: 'undeclared-parameter', message: `{${name}} in ${written} is not declared. ${reading}` });
    if (misspelt) misspelt.name = name;
    else imply('path', name);
  }
  for (const [name, template] of used) Object.assign(find('path', name) as Parameter, spanOf(template));
  const isStray = (parameter: Parameter): boolean => parameter.in === 'path' && !used.has(parameter.name);
  for (const { name } of parameters.filter(isStray)) {
    const message = `The path parameter "${name}" is not in ${written}, and is not sent.`;
    operation.warn({ code: 'bad-parameter', message });
  }
  return { path, parameters: parameters.filter((parameter) => !isStray(parameter)) };
}

/** Whether a router's syntax lets the value span segments, and in which form. */
function spanOf(template: string): Pick<Parameter, 'allowReserved' | 'nameTemplate'> {
  const [, sign, rule = ''] = /([:=])(.*)/s.exec(template) ?? [];
  const isGreedy = /^[+*]|[*+]$/.test(template.replace(/[:=].*/s, '')) || /^(path|\.[*+]|\*\*)$/.test(rule);
  if (!isGreedy && !(sign === '=' && rule.includes('/'))) return {};
  return { allowReserved: true, nameTemplate: toNameTemplate(rule) };
}

function comparableName(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}
