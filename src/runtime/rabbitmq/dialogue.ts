import type { Check, Finding, RabbitAction } from '../../model/index.js';
import { type Patience, toCheck } from '../attempt.js';
import type { Received } from '../reply/index.js';
import type { Memory } from './memory.js';

/** One request to RabbitMQ with its reply. The step's variables are filled in. */
export interface Dialogue extends RabbitAction {
  vhost: string;
  sent: string;
  reply: Received;
  memory: Memory;
  patience: Patience;
  /** Takes the step's captures from a message, and checks what the step expects of it. */
  examine(message: Received): Check[];
}

/** With `wait`, the request is sent again after that many milliseconds. */
export interface Ruling {
  checks: Check[];
  wait?: number;
}

export function rule(
  name: string,
  { exchange, pointer }: RabbitAction,
  fault?: Pick<Finding, 'expected' | 'actual'> & Partial<Finding>,
): Ruling {
  const at = exchange ? `exchange "${exchange}"` : 'the default exchange';
  return { checks: [toCheck(name, fault ? [{ side: 'provider', part: 'expectation', at, pointer, ...fault }] : [])] };
}
