// A stand-in for the part of RabbitMQ's management API that waybill and its tests use.
// checks/rabbitmq.test.ts runs the same cases against the real one.
import { startServer } from './server.js';

export const USER = 'tester';
export const PASSWORD = 'p@ss/w0rd-of-the-broker';

const refusal = (status, error, reason) => ({ status, json: { error, reason } });
const NOT_FOUND = refusal(404, 'Object Not Found', 'Not Found');

export function takes(type, pattern, key) {
  if (type !== 'topic') return type !== 'direct' || pattern === key;
  const words = pattern.split('.').map((word) => ({ '#': '(\\.[^.]*)*', '*': '\\.[^.]*' })[word] ?? `\\.${word}`);
  return new RegExp(`^${words.join('')}$`).test(key && `.${key}`);
}

function onQueue({ queues, bindings }, method, [name, action], json) {
  if (name === undefined) return { json: [...queues].map(([key, queue]) => ({ name: key, ...queue.settings })) };
  if (method === 'PUT') return (queues.set(name, { settings: json, messages: [] }), { status: 201 });
  if (!queues.has(name)) return NOT_FOUND;
  if (action === 'get') {
    const { messages } = queues.get(name);
    const counted = messages.map((message, index) => ({ ...message, message_count: messages.length - index - 1 }));
    messages.splice(0, json.count);
    return { json: counted.slice(0, json.count) };
  }
  queues.delete(name);
  for (const binding of bindings) if (binding.destination === name) bindings.delete(binding);
  return { status: 204 };
}

function onExchange({ exchanges, queues, bindings }, method, [name, action], json) {
  if (method === 'PUT') return (exchanges.set(name, json.type), { status: 201 });
  const own = [...bindings].filter(({ source }) => source === name);
  if (action === 'bindings') return { json: own };
  if (method === 'GET') return exchanges.has(name) ? { json: { name, type: exchanges.get(name) } } : NOT_FOUND;

  const isDefault = name === 'amq.default';
  if (!isDefault && !exchanges.has(name)) return refusal(400, 'bad_request', `404 NOT_FOUND - no exchange '${name}'`);
  if (typeof json.payload !== 'string') return refusal(400, 'bad_request', 'payload_not_string');
  const bound = own.filter((binding) => takes(exchanges.get(name), binding.routing_key, json.routing_key));
  const names = isDefault ? [json.routing_key] : bound.map(({ destination }) => destination);
  const reached = [...new Set(names)].flatMap((one) => queues.get(one) ?? []);
  const properties = Object.keys(json.properties).length > 0 ? json.properties : [];
  for (const { messages } of reached) messages.push({ ...json, properties, exchange: isDefault ? '' : name });
  return { json: { routed: reached.length > 0 } };
}

/** Lives for one test. Gives its URL, with the login in it. */
export async function startStandIn() {
  const vhosts = new Map();
  const { url } = await startServer(({ method, path, headers, json }) => {
    const isKnown = headers.authorization === `Basic ${btoa(`${USER}:${PASSWORD}`)}`;
    if (!isKnown) return refusal(401, 'not_authorized', 'Login failed');
    const [kind, name, ...rest] = path.split('/').slice(2).map(decodeURIComponent);
    if (kind === 'vhosts') vhosts.set(name, { exchanges: new Map(), queues: new Map(), bindings: new Set() });
    const vhost = vhosts.get(name);
    if (!vhost) return refusal(404, 'not_found', 'vhost_not_found');
    if (kind === 'queues') return onQueue(vhost, method, rest, json);
    if (kind === 'exchanges') return onExchange(vhost, method, rest, json);
    if (kind === 'bindings') vhost.bindings.add({ source: rest[1], destination: rest[3], ...json });
    return { status: 201 };
  });
  return url.replace('//', `//${USER}:${encodeURIComponent(PASSWORD)}@`);
}

/** Calls the management API at `url`, the real one or the stand-in. */
export async function callBroker(url, method, path, body) {
  const headers = { authorization: `Basic ${btoa(`${USER}:${PASSWORD}`)}`, 'content-type': 'application/json' };
  const request = { method, headers, ...(body && { body: JSON.stringify(body) }) };
  const reply = await fetch(`${new URL(url).origin}/api/${path.map(encodeURIComponent).join('/')}`, request);
  const text = await reply.text();
  if (!reply.ok) throw new Error(`${method} ${path.join('/')}: ${reply.status} ${text}`);
  return text && JSON.parse(text);
}
