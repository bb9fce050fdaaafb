import { isObject, parseJson } from '../../core/index.js';
import { QUEUE_PREFIX, type RabbitAction } from '../../model/index.js';
import type { ChecksOrWait } from '../steps/index.js';
import { type BrokerCall, type Envelope, type ExchangeInfo, endWithCheck } from './call.js';
import { explainRefusal } from './refusal.js';
import { keysForAll, reachesOthers } from './routing.js';
import { asReceived, awaitMessage } from './wait.js';

/** Each key costs a request. */
const MAX_KEYS = 50;

const JUDGES: Record<RabbitAction['does'], (call: BrokerCall) => ChecksOrWait> = {
  declare(call) {
    delete call.listener.trigger;
    call.examine(call.reply);
    return endWithCheck('The queue is made', call);
  },

  inspect(call) {
    const { type } = call.reply.json as unknown as ExchangeInfo;
    const { exchanges } = call.listener;
    exchanges.set(call.exchange, { ...exchanges.get(call.exchange), type });
    return endWithCheck('The exchange exists', call);
  },

  survey(call) {
    const bindings = call.reply.json as { destination: string; routing_key: string }[];
    const others = bindings.filter(({ destination }) => !destination.startsWith(QUEUE_PREFIX));
    const exchange = call.listener.exchanges.get(call.exchange) as ExchangeInfo;
    exchange.keys = others.map((binding) => binding.routing_key);
    const isTooMany = call.routingKey === undefined && keysForAll(exchange).length > MAX_KEYS;
    const expected = `a routingKey, for a direct exchange with over ${MAX_KEYS} keys`;
    return endWithCheck(
      'The bindings are known',
      call,
      isTooMany ? { side: 'request', expected, actual: 'none' } : undefined,
    );
  },

  bind(call) {
    const { exchange, routingKey, listener, progress } = call;
    const wanted = routingKey === undefined ? keysForAll(listener.exchanges.get(exchange)).length : 1;
    progress.count += 1;
    return progress.count < wanted ? { checks: [], wait: 0 } : endWithCheck('The queue is bound', call);
  },

  publish(call) {
    const { exchange, routingKey = '', listener, reply, host } = call;
    const { raw } = host.request().body as { raw: string };
    listener.trigger = { ...(parseJson(raw) as unknown as Envelope), exchange };
    // RabbitMQ says `routed` even if only the test's own queue got the message.
    const listened = listener.exchanges.get(exchange);
    const isRouted = isObject(reply.json) && reply.json.routed && (!listened || reachesOthers(listened, routingKey));
    const fault = {
      expected: `a queue for the routing key "${routingKey}"`,
      actual: 'none: the message is unroutable',
    };
    const { checks } = endWithCheck('The message is routed', call, isRouted ? undefined : fault);
    return { checks: [...checks, ...call.examine(asReceived(listener.trigger))] };
  },

  receive: awaitMessage,

  remove(call) {
    call.listener.exchanges.clear();
    return endWithCheck('The queue is gone', call);
  },
};

/** Judges RabbitMQ's reply by what the request was for. */
export function judgeCall(call: BrokerCall): ChecksOrWait {
  return isDone(call) ? JUDGES[call.does](call) : explainRefusal(call);
}

/**
 * Whether RabbitMQ did what was asked. The body's shape counts too: another server at that address may answer 200 to
 * anything.
 */
function isDone({ does, reply: { status, json } }: BrokerCall): boolean {
  if (does === 'remove') return status === 204 || status === 404;
  if (does === 'declare' || does === 'bind') return status === 201 || status === 204;
  if (does === 'survey' || does === 'receive') return status === 200 && Array.isArray(json);
  return status === 200 && isObject(json) && (does === 'inspect' ? 'type' : 'routed') in json;
}
