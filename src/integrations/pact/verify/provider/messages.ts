import {
  type JsonObject,
  bodyKind,
  didYouMean,
  isObject,
  messageOf,
  stringifyJson,
  toText,
  tryParseJson,
  valueAt,
} from '../../../../core/index.js';
import type { Interaction } from '../../parse.js';
import type { TestOutcome } from '../../results.js';
import { type Headers, type RawReply, type RawRequest, toMessage } from '../wire.js';
import { callHandler, handlerFor } from './handlers.js';
import { PASSED, failed } from './outcomes.js';
import type { Provider } from './provider.js';

const CHECK = 'The message is produced';

export function missingProducer(
  { kind, description, place }: Interaction,
  { handlers }: Provider,
): TestOutcome | undefined {
  if (kind === 'http' || handlerFor(handlers.messageProviders, description)) return undefined;
  const nearest = didYouMean(description, Object.keys(handlers.messageProviders ?? {}));
  const hint = nearest ?? 'Add a function of this name to the messageProviders of --handlers.';
  return failed(CHECK, `Nothing produces "${description}". ${hint}`, place);
}

/** Answers the verifier's call for a message, in its protocol: the metadata goes in a header. */
export async function produce(
  { description, states, raw }: Interaction,
  call: RawRequest,
  { handlers, handlerTimeoutMs }: Provider,
): Promise<{ outcome: TestOutcome; reply?: RawReply }> {
  const request = valueAt(tryParseJson(call.body.toString()), ['request']);
  const content = valueAt(request, ['contents', 'content']);
  const encoded = valueAt(request, ['contents', 'encoded']);
  const given = {
    description,
    providerStates: states,
    content: encoded === 'base64' || encoded === true ? Buffer.from(String(content), 'base64') : content,
    metadata: valueAt(request, ['metadata']),
  };
  try {
    const made = await callHandler(() => handlerFor(handlers.messageProviders, description)?.(given), handlerTimeoutMs);
    // The shape that Pact's `providerWithMetadata` gives.
    const { message, __pactMessageMetadata: metadata = {} } =
      isObject(made) && isObject(made.__pactMessageMetadata) ? made : ({ message: made } as JsonObject);
    if (message === undefined) return { outcome: failed(CHECK, 'Its function gave no message') };

    const isRaw = message instanceof Uint8Array || typeof message === 'string';
    const expected = valueAt(raw, ['response', 0]) ?? raw;
    const stated = typeIn(metadata);
    const wanted = typeIn(valueAt(expected, ['contents'])) ?? typeIn(valueAt(expected, ['metadata']));
    const defaultType = isRaw && wanted ? wanted : 'application/json';
    const type = stated ?? defaultType;
    const isJsonText =
      typeof message === 'string' && !stated && bodyKind(type) === 'json' && tryParseJson(message) === undefined;
    const body = Buffer.from(isRaw && !isJsonText ? (message as string) : stringifyJson(message));
    const headers: Headers = [
      ['content-type', type],
      ['pact-message-metadata', Buffer.from(stringifyJson(metadata)).toString('base64')],
    ];
    const shown = Object.entries(metadata as object).map(([name, value]): Headers[0] => [name, toText(value)]);
    const reply = { status: 200, latencyMs: 0, ...toMessage({ headers: shown, body }) };
    return { outcome: { ...PASSED, reply }, reply: { status: 200, headers, body } };
  } catch (error) {
    return { outcome: failed(CHECK, `Its function failed: ${messageOf(error)}`) };
  }
}

function typeIn(fields: unknown): string | undefined {
  const type = Object.entries(isObject(fields) ? fields : {}).find(([name]) => /^content-?type$/i.test(name))?.[1];
  return typeof type === 'string' ? type : undefined;
}
