import { type JsonObject, parseJson, stringifyJson, toText, unescapeComponent } from '../../core/index.js';
import type { Attempt, Session } from '../attempt.js';
import { type Draft, toBase64 } from '../request/index.js';
import type { Values } from '../values.js';
import { memoryOf, progressOf } from './memory.js';
import { keysForAll } from './routing.js';

/** RabbitMQ's own default, which it takes from localhost alone. */
const GUEST = 'guest:guest';

/** Finishes a request to RabbitMQ, and returns the secrets in it. */
export function addressBroker(session: Session, { step, patience }: Attempt, draft: Draft, values: Values): string[] {
  const { rabbit } = step;
  const editBody = (change: (body: JsonObject) => JsonObject): void => {
    const body = parseJson((draft.body as { raw: string }).raw) as JsonObject;
    draft.body = { raw: stringifyJson({ ...body, ...change(body) }) };
  };
  if (rabbit?.does === 'publish') {
    editBody(({ payload = '' }) => ({ payload: toText(payload), routing_key: values.text(rabbit.routingKey ?? '') }));
  } else if (rabbit?.does === 'bind') {
    const all = keysForAll(memoryOf(session).exchanges.get(values.text(rabbit.exchange)));
    const key = rabbit.routingKey === undefined ? all[progressOf(patience).count] : values.text(rabbit.routingKey);
    editBody(() => ({ routing_key: key ?? '' }));
  }

  // Newman prints every URL, so the login moves to a header.
  const [, scheme, userInfo, rest] = /^(\w+:\/\/)([^/]*)@(.*)$/s.exec(draft.url) ?? [];
  if (userInfo !== undefined) draft.url = `${scheme}${rest}`;
  const login = userInfo ? unescapeComponent(userInfo) : GUEST;
  const token = toBase64(login);
  draft.header.push({ key: 'Authorization', value: `Basic ${token}` });
  return login === GUEST ? [token] : [token, login.slice(login.indexOf(':') + 1)];
}
