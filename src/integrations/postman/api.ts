import {
  type ClientOptions,
  type Host,
  InputError,
  type Json,
  type ServiceCall,
  ServiceError,
  createHttpClient,
  isObject,
} from '../../core/index.js';
import { masker } from '../../secrets/index.js';

const DEFAULT_URL = 'https://api.postman.com';
const QUOTA = /serviceLimitExhausted|service limit|usage limit|quota/i;

/** What a list, or the answer to a write, says about a collection, an environment, a monitor or a mock. */
export interface PostmanResource {
  id: string;
  uid: string;
  name: string;
}

export interface Postman {
  /** The API key, which must be kept out of all that is uploaded. */
  key: string;
  /** Hides the key in a text that is about to be printed. */
  mask(text: string): string;
  /** The field of the reply that holds the answer, or the whole reply. */
  read<T>(path: string, field?: string): Promise<T>;
  /** `recover` looks up whether a write without a clear answer took effect. Only if not is it sent again. */
  write(
    call: ServiceCall & Required<Pick<ServiceCall, 'recover'>>,
    how?: { async: boolean },
  ): Promise<Json | undefined>;
  wait?: ClientOptions['wait'];
}

/** A host, of which only `env` is required. Pauses are announced on `err`, if there is one. */
export type Caller = Pick<Host, 'env'> & Partial<Host>;

export function connect({ env, err }: Caller, wait?: ClientOptions['wait']): Postman {
  const key = keyOf(env);
  const mask = masker([key]);
  const options: ClientOptions = {
    service: 'Postman',
    baseUrl: baseUrlOf(env),
    headers: { 'x-api-key': key },
    timeoutMs: 120_000,
    backoffMs: 500,
    rateLimitWaits: 6,
    // A 409 is another update that holds the collection. A quota does not come back by waiting.
    isBusy: (status, body) => status === 409 || (status === 429 && !QUOTA.test(body)),
    pauseHeaders: ['x-ratelimit-retryafter', 'retryafter'],
    onWait: (reason, ms) => err?.write(`Trying again in ${ms / 1000} s: ${reason}\n`),
    wait,
  };
  const client = createHttpClient(options, mask);
  const asyncClient = createHttpClient({ ...options, headers: { ...options.headers, prefer: 'respond-async' } }, mask);

  return {
    key,
    mask,
    wait,
    async read<T>(path: string, field?: string) {
      const reply = await client({ method: 'GET', path });
      const answer = field === undefined ? reply : isObject(reply) && reply[field];
      if (typeof answer === 'object' && answer !== null) return answer as T;
      throw new ServiceError(`Postman's answer to GET ${path} has no ${field ?? 'content'}`, 200);
    },
    async write(call, how) {
      try {
        return await (how?.async ? asyncClient : client)(call);
      } catch (error) {
        // The last try, too, may have taken effect.
        const recovered = error instanceof ServiceError && error.isTransient ? await call.recover() : undefined;
        if (recovered === undefined) throw error;
        return recovered;
      }
    },
  };
}

function keyOf(env: Host['env']): string {
  const key = env.POSTMAN_API_KEY?.trim() ?? '';
  if (/^[!-~]+$/.test(key)) return key;
  throw new InputError({
    code: 'postman-key-missing',
    message: key === '' ? 'POSTMAN_API_KEY is not set' : 'POSTMAN_API_KEY holds characters that no key has',
    hint: 'Make an API key in the settings of your Postman account, and put it in that variable.',
  });
}

function baseUrlOf(env: Host['env']): string {
  const url = env.POSTMAN_API_BASE_URL?.trim().replace(/\/+$/, '') || DEFAULT_URL;
  if (/^https?:\/\/[^@?#\s]+$/i.test(url) && URL.canParse(url)) return url;
  throw new InputError({
    code: 'postman-url-invalid',
    message: 'POSTMAN_API_BASE_URL is not an http(s) URL without credentials or a query',
    hint: 'For a team in the EU it is https://api.eu.postman.com.',
  });
}

/** Postman says "not found" with a 400 on some routes, and with a 403 for what belongs to others. */
export function isMissing(error: unknown): error is ServiceError {
  return error instanceof ServiceError && [400, 403, 404].includes(error.status ?? 0);
}

/** Turns a 401 or a 403 into an input error, since the user must fix the key. Only for failures before any write. */
export function explainRefusedKey(error: unknown): unknown {
  if (!(error instanceof ServiceError) || ![401, 403].includes(error.status ?? 0)) return error;
  return new InputError({
    code: 'postman-key-refused',
    message: `The key in POSTMAN_API_KEY was refused. ${error.message}`,
    hint: "Check the key and its owner's rights. A team in the EU also sets POSTMAN_API_BASE_URL.",
  });
}
