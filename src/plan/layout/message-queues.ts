// Gives each step that awaits a message a queue of its own, from before its trigger until after its wait.
import { type Template, variable } from '../../core/index.js';
import {
  type Condition,
  MESSAGES_PER_POLL,
  type MessageStep,
  type PlannedRequest,
  QUEUE_PREFIX,
  RABBITMQ_VHOST,
  type RabbitAction,
  type Step,
  capturesOf,
} from '../../model/index.js';
import { managementUrl } from '../../overrides/index.js';
import { type Plan, stepsOf } from '../types.js';

/** RabbitMQ removes a queue that is unused for this long, so the queue of a killed run does not stay. */
const EXPIRY_MS = 600_000;

interface Listener {
  opening: Step[];
  wait: Step;
  closing: Step;
}

export function withQueues(plan: Plan): Plan {
  if (!stepsOf(plan).some(({ kind }) => kind === 'message')) return plan;
  return {
    ...plan,
    variables: { [RABBITMQ_VHOST]: '/', ...plan.variables },
    inputs: plan.inputs.filter(({ name }) => name !== RABBITMQ_VHOST),
    setup: listenIn(plan.setup),
    folders: plan.folders.map((folder) => ({ ...folder, steps: listenIn(folder.steps) })),
    teardown: listenIn(plan.teardown),
  };
}

const isReceiver = (step: Step): step is MessageStep => step.kind === 'message' && step.rabbit.does === 'receive';

/** The trigger of consecutive waits is the step before them. Waits at the start of a folder have none. */
function listenIn(steps: Step[]): Step[] {
  const groups: { trigger?: Step; receivers: MessageStep[] }[] = [{ receivers: [] }];
  for (const step of steps) {
    if (isReceiver(step)) groups.at(-1)?.receivers.push(step);
    else groups.push({ trigger: step, receivers: [] });
  }
  return groups.flatMap(({ trigger, receivers }) => {
    const listeners = receivers.map((receiver, index) => listen(receiver, trigger, `queueId${index || ''}`));
    const live = listeners.filter(({ wait }) => wait.skip === undefined);
    const ready = live.flatMap(({ opening }) => opening.slice(-1).map(mustHavePassed));
    const waitsForQueues = ready.length > 0 && { after: [...(trigger?.after ?? []), ...ready] };
    return [
      ...live.flatMap(({ opening }) => opening),
      ...(trigger ? [{ ...trigger, ...waitsForQueues }] : []),
      ...listeners.map(({ wait }) => wait),
      ...live.map(({ closing }) => closing),
    ];
  });
}

function mustHavePassed({ key }: Step): Condition {
  return { step: key, was: 'passed', otherwise: 'block' };
}

/** A wrong body does not block the steps that follow, or a known fault in it would switch them off for good. */
export function mustBeDone(step: Step): Condition {
  // A message that fails its checks may be somebody else's, so no step may act on the values in it.
  if (isReceiver(step) && capturesOf(step).length > 0) return mustHavePassed(step);
  return { step: step.key, was: 'done', otherwise: 'block' };
}

function request(method: string, url: string, value?: Template): PlannedRequest {
  const body = value === undefined ? undefined : { mediaType: 'application/json', value };
  return { method, url, parameters: [], body, security: [] };
}

function listen(receiver: MessageStep, trigger: Step | undefined, id: string): Listener {
  const { exchange, routingKey, pointer } = receiver.rabbit;
  const name = `waybill.${id}`;
  const queue = QUEUE_PREFIX + variable(name);
  const queueStep = (does: RabbitAction['does'], title: string, planned: PlannedRequest): MessageStep => ({
    kind: 'message',
    key: `${receiver.key} › ${does}`,
    name: title,
    role: 'setup',
    origin: receiver.origin,
    writes: planned.method !== 'GET',
    request: planned,
    rabbit: { does, exchange, routingKey, pointer },
    sources: [],
  });

  const retry = trigger?.kind === 'http' ? trigger.retry : undefined;
  const expires = EXPIRY_MS + (retry?.forMs ?? 0);
  // RabbitMQ 4 deprecates a queue that is neither durable nor exclusive, and HTTP cannot make an exclusive one.
  const settings = { durable: true, arguments: { 'x-expires': expires, 'x-queue-type': 'classic' } };
  const declare: MessageStep = {
    ...queueStep('declare', 'Make a private queue', request('PUT', managementUrl('queues', queue), settings)),
    fresh: { [name]: { kind: 'uuid' } },
    captures: [{ variable: name, from: [{ value: variable(name) }] }],
    after: (trigger ?? receiver).after,
  };
  const bindings = request('GET', managementUrl('exchanges', exchange, 'bindings', 'source'));
  const binding = request('POST', managementUrl('bindings', 'e', exchange, 'q', queue), {
    routing_key: routingKey ?? '#',
  });
  // The exchange's bindings show which routing keys a direct exchange carries, and whether another queue gets the
  // trigger.
  const needsBindings =
    routingKey === undefined || (trigger?.kind === 'message' && trigger.rabbit.exchange === exchange);
  const opening = [
    declare,
    queueStep('inspect', `Look up ${exchange}`, request('GET', managementUrl('exchanges', exchange))),
    ...(needsBindings ? [queueStep('survey', `List the bindings of ${exchange}`, bindings)] : []),
    queueStep('bind', `Listen to ${exchange}`, binding),
  ].map((step, index, all) =>
    index === 0 ? step : { ...step, after: all.slice(index - 1, index).map(mustHavePassed) },
  );

  const poll = { count: MESSAGES_PER_POLL, ackmode: 'ack_requeue_false', encoding: 'auto' };
  const listening = opening.slice(-1).map(mustHavePassed);
  const triggered = trigger && trigger.skip === undefined ? [mustBeDone(trigger)] : [];
  const others = (receiver.after ?? []).filter(({ step }) => step !== trigger?.key);
  return {
    opening,
    wait: {
      ...receiver,
      request: request('POST', managementUrl('queues', queue, 'get'), poll),
      skip: receiver.skip ?? trigger?.skip,
      after: [...listening, ...triggered, ...others],
    },
    closing: {
      ...queueStep('remove', 'Remove the private queue', request('DELETE', managementUrl('queues', queue))),
      role: 'teardown',
      after: [{ ...mustHavePassed(declare), otherwise: 'idle' }],
    },
  };
}
