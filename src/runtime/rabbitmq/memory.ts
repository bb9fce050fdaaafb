import type { Check } from '../../model/index.js';
import type { Patience, Session } from '../attempt.js';

export interface Exchange {
  type: string;
  /** The routing keys of the bindings that are not waybill's, if they were listed. */
  keys?: string[];
}

/** A message as the management API gives and takes it. */
export interface Envelope {
  exchange: string;
  routing_key: string;
  /** An empty list where there are none. */
  properties: { headers?: object; content_type?: string };
  payload: string;
  /** How many stood behind it in the queue. */
  message_count?: number;
}

/** What one request to RabbitMQ leaves for the next. */
export interface Memory {
  /** Those that are listened to, by name. */
  exchanges: Map<string, Exchange>;
  /** The message that the test itself has published while listening. */
  trigger?: Envelope;
}

/** What the tries at one step have done so far. */
export interface Progress {
  /** How many keys are bound, or how many messages came. */
  count: number;
  /** How many of those that were in the queue at the deadline are still unread. */
  backlog?: number;
  nearest?: { routingKey: string; checks: Check[] };
}

const memories = new WeakMap<Session, Memory>();
const progresses = new WeakMap<Patience, Progress>();

export function memoryOf(session: Session): Memory {
  if (!memories.has(session)) memories.set(session, { exchanges: new Map() });
  return memories.get(session) as Memory;
}

export function progressOf(patience: Patience): Progress {
  if (!progresses.has(patience)) progresses.set(patience, { count: 0 });
  return progresses.get(patience) as Progress;
}
