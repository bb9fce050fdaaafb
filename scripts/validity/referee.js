// Judges a request by the original document. It shares no code with waybill.
import { createSchemas } from './schemas.js';

const METHODS = ['get', 'put', 'post', 'delete', 'patch', 'head', 'options'];
const DELIMITERS = { spaceDelimited: ' ', pipeDelimited: '|' };
const essence = (type = '') => type.split(';')[0].trim().toLowerCase();

function parsed(text) {
  try {
    return [JSON.parse(text)];
  } catch {
    return [];
  }
}

/** A resource name such as `accounts/{account}` spans segments, which only its description or example tells. */
function showsSlash(parameters, name) {
  const { description, example, schema } = parameters.find((one) => one.in === 'path' && one.name === name) ?? {};
  return /(^|[\s`])\w+\/[\w{*]/.test([description, example, schema?.example].join(' '));
}

export function createReferee(document) {
  const { follow, check, branchesOf } = createSchemas(document);
  const operations = new Map();
  for (const [path, item] of Object.entries(document.paths ?? {})) {
    // A key with a query or a fragment in it is no OpenAPI path.
    if (!/^\/[^?#*\s]*$/.test(path)) continue;
    for (const method of METHODS.filter((name) => item[name])) {
      const all = [...(item.parameters ?? []), ...(item[method].parameters ?? [])].map((one) => follow(one));
      const parameters = [...new Map(all.map((one) => [`${one.in} ${one.name}`, one])).values()];
      operations.set(`${method.toUpperCase()} ${path}`, { path, parameters, body: follow(item[method].requestBody) });
    }
  }
  const propertiesOf = (schema) => Object.assign({}, ...branchesOf(schema).map(({ properties }) => properties));
  const admits = (schema, wanted) => branchesOf(schema).some(({ type }) => [type].flat().includes(wanted));

  function scalar(text, schema) {
    const readings = admits(schema, 'string') ? [text, ...parsed(text)] : [...parsed(text), text];
    return readings.find((value) => !check(value, schema)) ?? readings[0];
  }

  /** The value of a field among pairs of name and text, or undefined. */
  function read(pairs, { name, schema, style = 'form', explode = style === 'form' }) {
    const texts = pairs.filter(([key]) => key === name).map(([, text]) => text);
    if (texts.length === 0) {
      if (!admits(schema, 'object')) return undefined;
      const properties = propertiesOf(schema);
      const members = pairs.flatMap(([key, text]) => {
        const member = key.startsWith(`${name}[`) ? key.slice(name.length + 1, -1) : key in properties && key;
        return member ? [[member, text]] : [];
      });
      return members.length > 0 ? readObject(members, schema) : undefined;
    }
    const whole = scalar(texts[0], schema);
    if (!admits(schema, 'array')) return whole;
    const items = branchesOf(schema).find((part) => part.items)?.items;
    const list = (explode ? texts : texts[0].split(DELIMITERS[style] ?? ',')).map((text) => scalar(text, items));
    return check(list, schema) && !check(whole, schema) ? whole : list;
  }

  function readObject(pairs, schema, encoding = {}) {
    const properties = propertiesOf(schema);
    const names = [...new Set(pairs.map(([key]) => (key in properties ? key : key.replace(/\[.*/, ''))))];
    const valueOf = (name) => read(pairs, { ...encoding[name], name, schema: properties[name] });
    return Object.fromEntries(names.map((name) => [name, valueOf(name)]));
  }

  function missesOf(place, name, value, schema) {
    const error = check(value, schema);
    if (!error) return [];
    const detail = `${name}${error.instancePath} ${error.message}: ${JSON.stringify(value)}`;
    return [{ kind: `${place} ${error.keyword}`, detail }];
  }

  function parameterMisses({ path, parameters }, { url, headers }) {
    const { pathname, searchParams } = new URL(`http://127.0.0.1${url}`);
    const names = [...path.matchAll(/\{([^}]+)\}/g)].map(([, name]) => name);
    const literals = path.split(/\{[^}]+\}/).map((text) => encodeURI(text).replace(/[^\w/%]/g, '\\$&'));
    const groups = names.map((name) => (showsSlash(parameters, name) ? '(.+)' : '([^/]+)'));
    const match = new RegExp(`^${literals.map((text, index) => text + (groups[index] ?? '')).join('')}$`).exec(
      pathname,
    );
    if (!match) return [{ kind: 'path', detail: pathname }];
    const pairs = {
      path: names.map((name, index) => [name, decodeURIComponent(match[index + 1])]),
      query: [...searchParams],
      header: Object.entries(headers),
      cookie: (headers.cookie ?? '').split('; ').map((pair) => pair.split(/=(.*)/, 2).map(decodeURIComponent)),
    };
    return parameters.flatMap((parameter) => {
      const place = parameter.in;
      const name = place === 'header' ? parameter.name.toLowerCase() : parameter.name;
      // OpenAPI says that these three are ignored as parameters.
      if (place === 'header' && ['accept', 'content-type', 'authorization'].includes(name)) return [];
      const schema = parameter.schema ?? Object.values(parameter.content ?? {})[0]?.schema;
      const style = place === 'path' || place === 'header' ? 'simple' : 'form';
      const value = read(pairs[place], { style, ...parameter, name, schema });
      if (value !== undefined) return missesOf(place, name, value, schema);
      return parameter.required ? [{ kind: `${place} missing`, detail: name }] : [];
    });
  }

  async function bodyMisses({ body: declared }, { headers, body }) {
    if (!declared?.content) return [];
    const type = essence(headers['content-type']);
    if (body.length === 0 && !type) return declared.required ? [{ kind: 'body missing', detail: '' }] : [];
    const offers = Object.entries(declared.content);
    const [, media] =
      offers.find(([offer]) => essence(offer) === type) ?? offers.find(([offer]) => offer.includes('*')) ?? [];
    if (!media) return [{ kind: 'media type', detail: type }];
    const { schema, encoding } = media;
    if (/[/+]json$/.test(type)) {
      const values = parsed(body.toString());
      return values.length > 0 ? missesOf('body', '', values[0], schema) : [{ kind: 'body syntax', detail: type }];
    }
    if (!/urlencoded|form-data/.test(type) || !admits(schema, 'object')) return [];
    const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
    const pairs = await Promise.all([...form].map(async ([key, part]) => [key, (await part.text?.()) ?? part]));
    return missesOf('form', '', readObject(pairs, schema, encoding), schema);
  }

  /** What is wrong with a request. Undefined if Ajv cannot compile its schemas, or its path is no OpenAPI path. */
  async function judge(request) {
    const operation = operations.get(request.operation);
    try {
      return operation && [...parameterMisses(operation, request), ...(await bodyMisses(operation, request))];
    } catch (error) {
      return /FormData/.test(error.message) ? [{ kind: 'form syntax', detail: error.message }] : undefined;
    }
  }

  return { operations: [...operations.keys()], judge };
}
