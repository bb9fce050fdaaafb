// What the steps that reach RabbitMQ and the code that judges them agree on.

/** The management API, with the user and the password in it. */
export const RABBITMQ_URL = 'rabbitmqUrl';

export const RABBITMQ_VHOST = 'rabbitmqVhost';

/** Written into every URL, so that no value of a variable can name an application's queue. */
export const QUEUE_PREFIX = 'waybill.';

export const MESSAGES_PER_POLL = 200;

/** What a request to RabbitMQ is for. Users write `publish` and `receive`, and the rest serve a `receive`. */
export interface RabbitAction {
  does: 'declare' | 'inspect' | 'survey' | 'bind' | 'publish' | 'receive' | 'remove';
  /** A template, like `routingKey`. The default exchange is the empty text. */
  exchange: string;
  routingKey?: string;
  withinMs?: number;
  /** The place in a test spec that asks for it. */
  pointer?: string;
}
