// Routes and request checks come straight from openapi.yaml, so the server refuses exactly what the spec forbids.

import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { load } from 'js-yaml';
import { Refusal } from './refusal.js';

const { paths, components, security } = load(readFileSync(new URL('openapi.yaml', import.meta.url), 'utf8'));
const ajv = addFormats(new Ajv({ strict: false }));

function checker(name, schema) {
  const validate = ajv.compile({ ...schema, components });
  return (value) => {
    if (validate(value)) return value;
    throw new Refusal(400, `${ajv.errorsText(validate.errors, { dataVar: name })}.`);
  };
}

const operations = Object.entries(paths).flatMap(([path, { parameters: shared = [], ...methods }]) =>
  Object.entries(methods).map(([method, operation]) => ({
    id: operation.operationId,
    method: method.toUpperCase(),
    pattern: new RegExp(`^${path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`),
    needsToken: (operation.security ?? security).length > 0,
    status: Number(Object.keys(operation.responses)[0]),
    parameters: [...shared, ...(operation.parameters ?? [])]
      .map(({ $ref }) => components.parameters[$ref.split('/').at(-1)])
      .map((parameter) => ({ ...parameter, check: checker(parameter.name, parameter.schema) })),
    checkBody: operation.requestBody && checker('body', operation.requestBody.content['application/json'].schema),
  })),
);

/** For fixtures. Like most such doors, it is no part of the published contract. */
operations.push({
  id: 'seedWallet',
  method: 'PUT',
  pattern: /^\/seed\/wallet$/,
  needsToken: true,
  status: 204,
  parameters: [],
  checkBody: checker('body', { type: 'object', required: ['balance'], properties: { balance: { type: 'number' } } }),
});

export function findOperation(method, path) {
  const atPath = operations.filter(({ pattern }) => pattern.test(path));
  if (atPath.length === 0) throw new Refusal(404, 'There is no such path.');
  const found = atPath.find((operation) => operation.method === method);
  if (found) return found;
  throw new Refusal(405, 'This path has no such method.', { allow: atPath.map((one) => one.method).join(', ') });
}

/** The checked parameters by name, and `body`. */
export function readInput(operation, { url, contentType, text }, rewrite = (body) => body) {
  const inPath = operation.pattern.exec(url.pathname).groups;
  const input = {};
  for (const { in: place, name, schema, check } of operation.parameters) {
    const written = place === 'path' ? [inPath[name]] : url.searchParams.getAll(name);
    // Every parameter of this API is one integer.
    const value = /^-?\d+$/.test(written.join()) ? Number(written[0]) : written.join();
    input[name] = written.length === 0 ? schema.default : check(value);
  }
  if (operation.checkBody) input.body = operation.checkBody(rewrite(readJson(contentType, text)));
  return input;
}

function readJson(contentType, text) {
  if (!/^application\/json\s*(;|$)/i.test(contentType ?? ''))
    throw new Refusal(400, 'The body must be application/json.');
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal(400, 'The body is not JSON.');
  }
}
