// Most served specs are one line, so a place in one is also given by name.
import { pointerKeys } from '../../core/index.js';
import type { Finding } from '../../model/index.js';

/** These are broken by one field of an object, and stand in the schema of that object. */
const ABOUT_A_FIELD =
  /^(required|dependentRequired|undeclared|additionalProperties|unevaluatedProperties|discriminator|observed)$/;

/** The keywords of a schema that are followed by an index or a name, which tells nothing of the value. */
const BRANCHES = ['allOf', 'anyOf', 'oneOf', 'dependentSchemas'];

const SCHEMA_KEYWORD = /^(properties|(pattern|additional)Properties|items|prefixItems|(all|any|one)Of|then|else)$/;
const METHOD = /^(get|put|post|delete|options|head|patch|trace|query)$/;

const SHARED_PARTS = new Map([
  ['responses', 'response'],
  ['requestBodies', 'request body'],
  ['parameters', 'parameter'],
  ['headers', 'header'],
  ['mediaTypes', 'media type'],
]);

/** `Lamp.watts`, `GET /lamps 200 body[].watts`, `GET /lamps 200 header ETag`. Undefined for a place in no OpenAPI. */
export function nameInSpec(finding: Finding): string | undefined {
  const { pointer = '', keyword = '', keys = [] } = finding;
  const [, file = '', fragment] = /^([^#]*)#(.*)$/s.exec(pointer) ?? [];
  if (fragment === undefined) return undefined;
  const name = nameOf(pointerKeys(fragment), file, finding);
  const field = keys.at(-1);
  return name && ABOUT_A_FIELD.test(keyword) && typeof field === 'string' ? `${name}.${field}` : name;
}

function nameOf(keys: string[], file: string, finding: Finding): string | undefined {
  const [section = '', name, ...rest] = keys[0] === 'components' ? keys.slice(1) : keys;
  if (name !== undefined && ['schemas', 'definitions', '$defs'].includes(section)) return name + inSchema(rest);
  if (section === 'paths' || section === 'pathItems') return inPath(name, rest, finding);
  if (name !== undefined && SHARED_PARTS.has(section))
    return `${SHARED_PARTS.get(section)} ${name}${inPart(rest, finding)}`;
  if (!file) return name === 'properties' ? section + inSchema(keys.slice(1)) : undefined;
  // Another file may hold one part of a spec, or several by name.
  return inNamed(file.replace(/^.*\/|\.\w+$/g, ''), keys, finding) ?? inNamed(section, keys.slice(1), finding);
}

/** The way into a schema, a path or a response. Only its first key tells which it is. */
function inNamed(name: string, keys: string[], finding: Finding): string | undefined {
  const [first = ''] = keys;
  if (first === '' || SCHEMA_KEYWORD.test(first)) return name + inSchema(keys);
  if (METHOD.test(first)) return inPath(name, keys, finding);
  return first === 'content' ? name + inPart(keys, finding) : undefined;
}

function inPath(path: string | undefined, keys: string[], finding: Finding): string | undefined {
  const [method, ...rest] = keys[0] === 'additionalOperations' ? keys.slice(1) : keys;
  if (method === undefined || method === 'parameters') return path && path + inPart(keys, finding);
  return `${method.toUpperCase()} ${path}${inPart(rest, finding)}`;
}

/** The way into an operation, a response, a request body or a parameter. */
function inPart([key, ...rest]: string[], finding: Finding): string {
  const [name, ...below] = rest;
  switch (key) {
    case 'responses':
      return name === undefined ? ' responses' : ` ${name}${inPart(below, finding)}`;
    case 'headers':
      return ` header ${name}`;
    case 'requestBody':
      return ` request${inPart(rest, finding)}`;
    case 'parameters':
      // Swagger 2.0 has a request's body among its parameters.
      return finding.part === 'body' ? ` request${inPart(below, finding)}` : ` parameter ${finding.at ?? name}`;
    case 'content':
      return inPart(below, finding);
    case 'schema':
    case 'itemSchema':
      return finding.part === 'body' ? ` body${inSchema(rest)}` : '';
    default:
      return '';
  }
}

/** The way into a schema, written as the way into its value. */
function inSchema([key, ...rest]: string[]): string {
  if (key === undefined) return '';
  const [name, ...below] = rest;
  if (key === 'properties' || key === '$defs' || key === 'definitions') return `.${name}${inSchema(below)}`;
  if (key === 'prefixItems') return `[${name}]${inSchema(below)}`;
  if (key === 'patternProperties') return `.*${inSchema(below)}`;
  if (key === 'additionalProperties') return `.*${inSchema(rest)}`;
  if (key === 'items') return `[]${inSchema(rest)}`;
  return inSchema(BRANCHES.includes(key) ? below : rest);
}
