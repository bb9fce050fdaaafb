import { isObject, parseJson, variable } from '../../core/index.js';
import { QUEUE_PREFIX, RABBITMQ_VHOST, type RabbitAction } from '../../model/index.js';
import type { Attempt, Session } from '../attempt.js';
import type { Values } from '../values.js';
import { type Dialogue, type Ruling, rule } from './dialogue.js';
import { type Envelope, type Exchange, memoryOf, progressOf } from './memory.js';
import { explainRefusal } from './refusal.js';
import { keysForAll, reachesOthers } from './routing.js';
import { asReceived, awaitMessage } from './wait.js';

/** Each key costs a request. */
const MAX_KEYS = 50;

const RULINGS: Record<RabbitAction['does'], (dialogue: Dialogue) => Ruling> = {
  declare(dialogue) {
    delete dialogue.memory.trigger;
    dialogue.examine(dialogue.reply);
    return rule('The queue is made', dialogue);
  },

  inspect(dialogue) {
    const { type } = dialogue.reply.json as unknown as Exchange;
    const { exchanges } = dialogue.memory;
    exchanges.set(dialogue.exchange, { ...exchanges.get(dialogue.exchange), type });
    return rule('The exchange exists', dialogue);
  },

  survey(dialogue) {
    const bindings = dialogue.reply.json as { destination: string; routing_key: string }[];
    const others = bindings.filter(({ destination }) => !destination.startsWith(QUEUE_PREFIX));
    const exchange = dialogue.memory.exchanges.get(dialogue.exchange) as Exchange;
    exchange.keys = others.map((binding) => binding.routing_key);
    const isTooMany = dialogue.routingKey === undefined && keysForAll(exchange).length > MAX_KEYS;
    const expected = `a routingKey, for a direct exchange with over ${MAX_KEYS} keys`;
    return rule(
      'The bindings are known',
      dialogue,
      isTooMany ? { side: 'request', expected, actual: 'none' } : undefined,
    );
  },

  bind(dialogue) {
    const { exchange, routingKey, memory, patience } = dialogue;
    const wanted = routingKey === undefined ? keysForAll(memory.exchanges.get(exchange)).length : 1;
    return ++progressOf(patience).count < wanted ? { checks: [], wait: 0 } : rule('The queue is bound', dialogue);
  },

  publish(dialogue) {
    const { exchange, routingKey = '', memory, reply, sent } = dialogue;
    memory.trigger = { ...(parseJson(sent) as unknown as Envelope), exchange };
    // RabbitMQ calls a message routed that went to the test's own queue alone.
    const listened = memory.exchanges.get(exchange);
    const isRouted = isObject(reply.json) && reply.json.routed && (!listened || reachesOthers(listened, routingKey));
    const fault = {
      expected: `a queue for the routing key "${routingKey}"`,
      actual: 'none: the message is unroutable',
    };
    const { checks } = rule('The message is routed', dialogue, isRouted ? undefined : fault);
    return { checks: [...checks, ...dialogue.examine(asReceived(memory.trigger))] };
  },

  receive: awaitMessage,

  remove(dialogue) {
    dialogue.memory.exchanges.clear();
    return rule('The queue is gone', dialogue);
  },
};

/** Judges RabbitMQ's reply by what the request was for. */
export function judgeBroker(
  session: Session,
  { step, patience }: Attempt,
  values: Values,
  heard: Pick<Dialogue, 'sent' | 'reply' | 'examine'>,
): Ruling {
  const rabbit = step.rabbit as RabbitAction;
  const dialogue = {
    ...rabbit,
    ...heard,
    exchange: values.text(rabbit.exchange),
    routingKey: rabbit.routingKey && values.text(rabbit.routingKey),
    vhost: values.text(variable(RABBITMQ_VHOST)),
    memory: memoryOf(session),
    patience,
  };
  return isDone(dialogue) ? RULINGS[rabbit.does](dialogue) : explainRefusal(dialogue);
}

/** The shape counts too: another server at that address may answer 200 to anything. */
function isDone({ does, reply: { status, json } }: Dialogue): boolean {
  if (does === 'remove') return status === 204 || status === 404;
  if (does === 'declare' || does === 'bind') return status === 201 || status === 204;
  if (does === 'survey' || does === 'receive') return status === 200 && Array.isArray(json);
  return status === 200 && isObject(json) && (does === 'inspect' ? 'type' : 'routed') in json;
}
