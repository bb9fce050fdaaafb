// Writes an OpenAPI 3 document in other words, with the same meaning. `waybill diff` must find no change in it.

const SCHEMAS = '#/components/schemas/';
const SINGLE = ['items', 'additionalProperties', 'propertyNames'];
const LISTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems'];

const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const mapValues = (map, change) => Object.fromEntries(Object.entries(map).map(([key, one]) => [key, change(one, key)]));

/** Renames every schema and path parameter, splits objects into `allOf`, reorders choices, and moves to 3.1. */
export function rewritten(spec) {
  const text = JSON.stringify(spec);
  // A reference into the middle of a schema or a path would lose its target, and a tag may be a schema's name.
  const hasInnerRefs = /"\$ref":"#\/(paths|components\/schemas\/[^"/]+)\/|"\$ref":"[^"]*\/schema\//.test(text);
  if (hasInnerRefs) return spec;
  const moved = withSchemas(spec, (schema) => restyled(schema, spec.openapi.startsWith('3.0')));
  const renamed = text.includes('"discriminator"') ? moved : withRenamedSchemas(moved);
  return { ...renamed, openapi: '3.1.0', paths: withRenamedParameters(renamed.paths) };
}

function withSchemas(value, change, key) {
  if (Array.isArray(value)) return value.map((item) => withSchemas(item, change));
  if (!isMap(value) || /^(x-|example)/.test(key ?? '')) return value;
  if (key === 'schema') return change(value);
  if (key === 'schemas') return mapValues(value, change);
  return mapValues(value, (member, name) => withSchemas(member, change, key === 'headers' ? '' : name));
}

function restyled(written, isOld) {
  if (!isMap(written)) return written;
  const again = (one) => restyled(one, isOld);
  const schema = isOld && written.$ref ? withoutSiblings(written) : { ...written };
  for (const keyword of SINGLE) if (isMap(schema[keyword])) schema[keyword] = again(schema[keyword]);
  for (const keyword of LISTS) if (Array.isArray(schema[keyword])) schema[keyword] = schema[keyword].map(again);
  if (isMap(schema.properties)) schema.properties = mapValues(schema.properties, again);
  for (const keyword of ['anyOf', 'oneOf']) schema[keyword] &&= schema[keyword].toReversed();
  for (const [bound, exclusive] of [
    ['minimum', 'exclusiveMinimum'],
    ['maximum', 'exclusiveMaximum'],
  ]) {
    if (schema[exclusive] !== true) continue;
    schema[exclusive] = schema[bound];
    delete schema[bound];
  }
  if (schema.enum?.length === 1 && schema.type !== 'array') {
    [schema.const] = schema.enum;
    delete schema.enum;
  }
  return withNullAsType(split(schema));
}

/** Before 3.1, a rule beside a `$ref` is ignored. */
function withoutSiblings({
  $ref,
  nullable,
  'x-nullable': xNullable,
  readOnly,
  writeOnly,
  deprecated,
  default: usual,
  xml,
}) {
  return { $ref, nullable: nullable || xNullable, readOnly, writeOnly, deprecated, default: usual, xml };
}

function split(schema) {
  const fields = Object.entries(schema.properties ?? {});
  const isOpen = [undefined, true].includes(schema.additionalProperties);
  const hasMisplacedRequired = fields.some(([, field]) => field?.required === true);
  if (fields.length < 2 || !isOpen || hasMisplacedRequired) return schema;
  const [first, ...others] = fields;
  const base = { properties: Object.fromEntries([first]) };
  return { ...schema, allOf: [base, ...(schema.allOf ?? [])], properties: Object.fromEntries(others) };
}

function withNullAsType(schema) {
  // Alone in an `allOf`, it speaks of the other members.
  if (schema.nullable !== true || !(schema.type ?? schema.$ref ?? schema.allOf ?? schema.anyOf ?? schema.oneOf))
    return schema;
  const { nullable: _, ...rest } = schema;
  const hasOnlyOwnRules = ['$ref', 'const', 'not', ...LISTS].every((keyword) => rest[keyword] === undefined);
  if (rest.type && hasOnlyOwnRules) {
    return { ...rest, type: [rest.type, 'null'].flat(), ...(rest.enum && { enum: [...rest.enum, null] }) };
  }
  if (rest.discriminator) return schema;
  const { readOnly, writeOnly, required, ...rules } = rest;
  const inner = Array.isArray(required) ? { ...rules, required } : rules;
  return { anyOf: [inner, { type: 'null' }], readOnly, writeOnly, ...(required === true && { required }) };
}

function withRenamedSchemas(spec) {
  const text = JSON.stringify(spec).replace(new RegExp(`("\\$ref":"${SCHEMAS})`, 'g'), '$1New');
  const renamed = JSON.parse(text);
  const schemas = Object.entries(renamed.components?.schemas ?? {}).map(([name, schema]) => [`New${name}`, schema]);
  return { ...renamed, components: { ...renamed.components, schemas: Object.fromEntries(schemas) } };
}

function withRenamedParameters(paths) {
  const renamed = Object.entries(paths).map(([path, item]) => {
    if (path.includes('?')) return [path, item];
    const owners = [item, ...Object.values(item ?? {})].filter((owner) => Array.isArray(owner?.parameters));
    if (owners.some(({ parameters }) => parameters.some(({ $ref }) => $ref))) return [path, item];
    const rename = (one) => (one.in === 'path' ? { ...one, name: `${one.name}_2` } : one);
    const withOwn = (owner) =>
      owners.includes(owner) ? { ...owner, parameters: owner.parameters.map(rename) } : owner;
    return [path.replace(/\{([^{}]+)\}/g, '{$1_2}'), owners.length > 0 ? mapValues(withOwn(item), withOwn) : item];
  });
  return Object.fromEntries(renamed);
}
