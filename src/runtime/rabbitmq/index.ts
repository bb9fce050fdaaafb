// Plugs message steps into the runtime. It is bundled apart, so that only collections with such steps carry it.
import {
  type JsonObject,
  cached,
  parseJson,
  stringifyJson,
  toText,
  unescapeComponent,
  variable,
} from '../../core/index.js';
import { RABBITMQ_VHOST } from '../../model/index.js';
import { type Draft, toBase64 } from '../request/index.js';
import type { MessageBroker, RetryState } from '../steps/index.js';
import type { Listener, StepProgress } from './call.js';
import { judgeCall } from './judge.js';
import { keysForAll } from './routing.js';

/** RabbitMQ's default login, which it accepts only from localhost. */
const GUEST = 'guest:guest';

export function createBroker(): MessageBroker {
  const listener: Listener = { exchanges: new Map() };
  const progresses = new WeakMap<RetryState, StepProgress>();
  const progressOf = (retries: RetryState): StepProgress => cached(progresses, retries, () => ({ count: 0 }));
  return {
    finishRequest({ action: { does, exchange, routingKey }, retries, values }, draft) {
      if (does === 'publish') {
        editBody(draft, ({ payload = '' }) => ({
          payload: toText(payload),
          routing_key: values.text(routingKey ?? ''),
        }));
      } else if (does === 'bind') {
        const all = keysForAll(listener.exchanges.get(values.text(exchange)));
        const key = routingKey === undefined ? all[progressOf(retries).count] : values.text(routingKey);
        editBody(draft, () => ({ routing_key: key ?? '' }));
      }
      return moveLoginToHeader(draft);
    },

    judge({ host, action, retries, values }, reply, examine) {
      return judgeCall({
        ...action,
        exchange: values.text(action.exchange),
        routingKey: action.routingKey && values.text(action.routingKey),
        vhost: values.text(variable(RABBITMQ_VHOST)),
        host,
        reply,
        retries,
        listener,
        progress: progressOf(retries),
        examine,
      });
    },
  };
}

function editBody(draft: Draft, change: (body: JsonObject) => JsonObject): void {
  const body = parseJson((draft.body as { raw: string }).raw) as JsonObject;
  draft.body = { mode: 'raw', raw: stringifyJson({ ...body, ...change(body) }) };
}

/** Newman prints every URL, so no login may stay in one. Returns the secrets. */
function moveLoginToHeader(draft: Draft): string[] {
  const [, scheme, userInfo, rest] = /^(\w+:\/\/)([^/]*)@(.*)$/s.exec(draft.url) ?? [];
  if (userInfo !== undefined) draft.url = `${scheme}${rest}`;
  const login = userInfo ? unescapeComponent(userInfo) : GUEST;
  const token = toBase64(login);
  draft.header.push({ key: 'Authorization', value: `Basic ${token}` });
  return login === GUEST ? [token] : [token, login.slice(login.indexOf(':') + 1)];
}
