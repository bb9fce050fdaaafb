import type { Check, Finding, RabbitAction } from '../../model/index.js';
import { toCheck } from '../checks.js';
import type { RuntimeHost } from '../host.js';
import type { Received } from '../reply/index.js';
import type { ChecksOrWait, RetryState } from '../steps/index.js';

/** One request to RabbitMQ with its reply. The step's variables are filled in. */
export interface BrokerCall extends RabbitAction {
  host: RuntimeHost;
  vhost: string;
  reply: Received;
  retries: RetryState;
  listener: Listener;
  progress: StepProgress;
  /** Takes the step's captures from a message, and checks what the step expects of it. */
  examine(message: Received): Check[];
}

/** What one message step leaves for the next. */
export interface Listener {
  /** The exchanges that the test listens to, by name. */
  exchanges: Map<string, ExchangeInfo>;
  /** The message that the test itself has published while listening. */
  trigger?: Envelope;
}

export interface ExchangeInfo {
  type: string;
  /** The routing keys of the bindings that are not waybill's, if they were listed. */
  keys?: string[];
}

/** What the attempts at one step have done so far. */
export interface StepProgress {
  /** How many keys are bound, or how many messages came. */
  count: number;
  /** How many of the messages that were in the queue at the deadline are still unread. */
  backlog?: number;
  /** The message that came closest to passing. */
  nearest?: { routingKey: string; checks: Check[] };
}

/** A message as the management API gives and takes it. */
export interface Envelope {
  exchange: string;
  routing_key: string;
  /** An empty list where there are none. */
  properties: { headers?: object; content_type?: string };
  payload: string;
  /** How many messages stood behind it in the queue. */
  message_count?: number;
}

/** Ends a step with one check, which fails if there is a `fault`. */
export function endWithCheck(
  name: string,
  { exchange, pointer }: RabbitAction,
  fault?: Pick<Finding, 'expected' | 'actual'> & Partial<Finding>,
): ChecksOrWait {
  const at = exchange ? `exchange "${exchange}"` : 'the default exchange';
  return { checks: [toCheck(name, fault ? [{ side: 'provider', part: 'expectation', at, pointer, ...fault }] : [])] };
}
