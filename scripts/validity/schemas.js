// Ajv for the schemas of an untouched OpenAPI 3 document.
import Ajv from 'ajv';
import Ajv2020 from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';

const MAPS = ['properties', 'patternProperties', 'dependentSchemas'];
const NESTED = /^(items|prefixItems|additionalProperties|allOf|anyOf|oneOf|not|if|then|else|contains|propertyNames)$/;
const IGNORED = /^(x-|examples?$|default$|\$?id$|\$schema$|nullable$|discriminator$)/;

function regExp(pattern) {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}

export function createSchemas(document) {
  const Draft = document.openapi?.startsWith('3.1') ? Ajv2020 : Ajv;
  const options = { strict: false, validateSchema: false, logger: false, inlineRefs: false, multipleOfPrecision: 8 };
  const ajv = addFormats(new Draft({ ...options, code: { optimize: false, regExp } }));
  const ids = new Map();

  function target(ref) {
    const keys = decodeURIComponent(ref).split('/').slice(1);
    return keys.reduce((node, key) => node?.[key.replaceAll('~1', '/').replaceAll('~0', '~')], document);
  }
  const follow = (node, depth = 0) => (node?.$ref && depth < 20 ? follow(target(node.$ref), depth + 1) : node);

  /** A schema and all that `$ref` and the given keywords join to it. */
  function partsOf(schema, keywords = ['allOf']) {
    const parts = new Set([schema ?? {}]);
    for (const part of parts) {
      const joined = [part.$ref && target(part.$ref), ...keywords.flatMap((keyword) => part[keyword])];
      for (const next of joined) if (next) parts.add(next);
    }
    return [...parts];
  }

  function convert(schema) {
    if (typeof schema !== 'object' || schema === null) return schema;
    if (Array.isArray(schema)) return schema.map(convert);
    if (schema.$ref) {
      if (!ids.has(schema.$ref)) {
        ids.set(schema.$ref, `schema-${ids.size}`);
        ajv.addSchema(convert(target(schema.$ref) ?? {}), ids.get(schema.$ref));
      }
      return { $ref: ids.get(schema.$ref) };
    }
    const plain = {};
    for (const [key, value] of Object.entries(schema).filter(([name]) => !IGNORED.test(name))) {
      if (!MAPS.includes(key)) plain[key] = NESTED.test(key) ? convert(value) : value;
      else plain[key] = Object.fromEntries(Object.entries(value).map(([name, field]) => [name, convert(field)]));
    }
    for (const [flag, bound] of Object.entries({ exclusiveMinimum: 'minimum', exclusiveMaximum: 'maximum' })) {
      if (typeof plain[flag] === 'boolean') plain[flag] = plain[flag] ? plain[bound] : undefined;
    }
    const isReadOnly = (name) =>
      partsOf(schema).some(({ properties }) => partsOf(properties?.[name]).some(({ readOnly }) => readOnly));
    plain.required = Array.isArray(schema.required) ? schema.required.filter((name) => !isReadOnly(name)) : undefined;
    return schema.nullable ? { anyOf: [plain, { type: 'null' }] } : plain;
  }

  /** Ajv's first complaint, if it has one. Throws for a schema that Ajv cannot compile. */
  function check(value, schema) {
    const validate = ajv.compile(convert(schema ?? {}));
    return validate(value) ? undefined : validate.errors[0];
  }

  return { follow, check, branchesOf: (schema) => partsOf(schema, ['allOf', 'oneOf', 'anyOf']) };
}
