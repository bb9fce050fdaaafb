// Path parameters that hold a resource name, such as `shelves/1/books/2`, as in Google's APIs and behind grpc-gateway.
import { appendPointer, cached, claim, successStatuses } from '../../core/index.js';
import { type Schemas, flatten } from '../../schema/index.js';
import type { Operation, Parameter } from '../api.js';

/** At least one collection and one id, where `*` stands for an id. */
const NAME_TEMPLATE = /^(?=.*\*)(?=.*\w)(?:\*|[\w.-]+)(?:\/(?:\*|[\w.-]+))+$/;
/** grpc-gateway numbers the parameters of routes that would otherwise be spelled alike. */
const NAME_PARAMETER = /^(?:\w+\.)*(?:name|parent|resource)(?:_\d+)?$/;
const VERSION = /^v\d\w*$/;

/** Reads `shelves/**`, `^shelves/[^/]+$` and `shelves/{shelf}` as the same template. */
export function toNameTemplate(written: string): string | undefined {
  const template = written
    .replaceAll('\\/', '/')
    .replace(/^\^|\$$/g, '')
    .replace(/\(?(?:\[[^\]]+\]|\.)[+*]\)?|\{[\w-]+\}|\*\*/g, '*');
  return NAME_TEMPLATE.test(template) ? template : undefined;
}

function segmentBefore({ path }: Operation, { name }: Parameter): string {
  return path.slice(0, path.indexOf(`/{${name}}`)).replace(/.*\//, '');
}

function templateIn(operation: Operation, parameter: Parameter, schemas: Schemas): string | undefined {
  const { pattern = '' } = flatten(parameter.schema, schemas);
  const byPattern = parameter.nameTemplate ?? toNameTemplate(pattern);
  const isName = NAME_PARAMETER.test(parameter.name);
  // Any other parameter may want its slashes encoded.
  if (byPattern) return parameter.allowReserved || isName ? byPattern : undefined;
  const described = /\b[a-z]\w*\/(?:\*|\{[\w-]+\})(?:\/[a-z]\w*(?:\/(?:\*|\{[\w-]+\}))?)*/.exec(
    parameter.description ?? '',
  );
  return described && mayBeName(operation, parameter) ? toNameTemplate(described[0]) : undefined;
}

function mayBeName(operation: Operation, parameter: Parameter): boolean {
  if (!NAME_PARAMETER.test(parameter.name)) return false;
  return parameter.allowReserved === true || VERSION.test(segmentBefore(operation, parameter));
}

function replyName({ replies }: Operation, schemas: Schemas): string | undefined {
  const [media] = successStatuses(Object.keys(replies)).flatMap((status) => replies[status]?.content ?? []);
  const shape = media?.schema && flatten(media.schema, schemas);
  return shape?.properties?.name && shape.names[0];
}

/**
 * Gives the operation a `path` in which each id has a segment of its own, so that it reads like any other route. The
 * parameter stands for the last id there, and keeps the whole name in the `url`.
 */
function expand(operation: Operation, parameter: Parameter, template: string, schemas: Schemas): Operation {
  const { examples: stated = [] } = flatten(parameter.schema, schemas);
  const $ref = appendPointer(parameter.pointer, 'segment');
  schemas[$ref] = { type: 'string' };
  const segment: Parameter = { ...parameter, schema: { $ref }, allowReserved: undefined, nameTemplate: undefined };

  const taken = new Set(operation.parameters.map(({ name }) => name));
  const parts = template.split('/');
  const outer: Parameter[] = [];
  const expanded = parts.map((part, index) => {
    if (part !== '*') return part;
    if (index === parts.lastIndexOf('*')) return `{${parameter.name}}`;
    const name = claim(taken, `${parts[index - 1]?.replace('*', '') || 'parent'}Id`);
    outer.push({ ...segment, name, description: undefined, examples: [] });
    return `{${name}}`;
  });
  const examples = [...parameter.examples, ...stated.map((value) => ({ value }))];
  const whole = { ...segment, examples, allowReserved: true, nameTemplate: template };
  return {
    ...operation,
    path: operation.path.replace(`{${parameter.name}}`, () => expanded.join('/')),
    url: operation.url ?? operation.path,
    parameters: operation.parameters.flatMap((one) => (one === parameter ? [...outer, whole] : one)),
  };
}

export function withResourceNames(operations: Operation[], schemas: Schemas): Operation[] {
  function expandAll(operation: Operation, templateOf: (parameter: Parameter) => string | undefined): Operation {
    let result = operation;
    for (const parameter of operation.parameters.filter((one) => one.in === 'path')) {
      const template = templateOf(parameter);
      if (template) result = expand(result, parameter, template, schemas);
    }
    return result;
  }
  const declared = operations.map((one) => expandAll(one, (parameter) => templateIn(one, parameter, schemas)));

  // Where the spec gives no template, `GET /v1/{+name}` reads what the POST with the same reply makes.
  const templates = new Map<string, string | undefined>();
  function templateByReply(operation: Operation, parameter: Parameter): string | undefined {
    if (operation.url !== undefined || !mayBeName(operation, parameter)) return undefined;
    const start = operation.path.slice(0, operation.path.indexOf(`{${parameter.name}}`));
    const address = `${start}{${parameter.name}}`;
    return cached(templates, address, () => {
      const read = declared.find(({ method, path }) => method === 'GET' && path === address);
      const name = read && replyName(read, schemas);
      const makesIt = (one: Operation): boolean =>
        one.method === 'POST' &&
        one.path.startsWith(start) &&
        /\/\w+$/.test(one.path) &&
        replyName(one, schemas) === name;
      const create = name === undefined ? undefined : declared.find(makesIt);
      return create && toNameTemplate(`${create.path.slice(start.length)}/*`);
    });
  }
  return declared.map((one) => expandAll(one, (parameter) => templateByReply(one, parameter)));
}
