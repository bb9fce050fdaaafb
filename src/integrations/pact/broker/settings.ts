import { isUrl } from '../../../config/index.js';
import { type Host, InputError } from '../../../core/index.js';

export interface Broker {
  /** Without credentials or a final slash, so it may be printed. */
  url: string;
  /** Either this, or a user and a password, or neither. */
  token?: string;
  username?: string;
  password?: string;
  /** The value of the `Authorization` header. */
  authorization?: string;
  /** What no log or report may show. */
  secrets: string[];
}

/** The broker of `--broker-url` or PACT_BROKER_BASE_URL, if there is one, with the credentials of PACT_BROKER_*. */
export function brokerOf({ brokerUrl }: { brokerUrl?: string }, env: Host['env']): Broker | undefined {
  const written = (brokerUrl ?? env.PACT_BROKER_BASE_URL)?.trim();
  if (!written) return undefined;
  if (!isUrl(written) || /[?#\s]/.test(written) || !URL.canParse(written)) {
    const name = brokerUrl ? '--broker-url' : 'PACT_BROKER_BASE_URL';
    throw invalid(`${name} is not an http(s) URL without a query`, 'Write it like this: https://broker.example.com');
  }
  const parsed = new URL(written);
  const url = (parsed.origin + parsed.pathname).replace(/\/+$/, '');

  const token = env.PACT_BROKER_TOKEN?.trim();
  if (token) {
    if (/^[!-~]+$/.test(token)) return { url, token, authorization: `Bearer ${token}`, secrets: [token] };
    throw invalid('PACT_BROKER_TOKEN holds characters that no token has', 'Give the token alone, without "Bearer".');
  }
  const decode = (part: string): string => Buffer.from(unescape(part), 'latin1').toString();
  const username = env.PACT_BROKER_USERNAME?.trim() || decode(parsed.username);
  const password = env.PACT_BROKER_PASSWORD?.replace(/[\r\n]+$/, '') || decode(parsed.password);
  if (!username && !password) return { url, secrets: [] };
  if (!username || !password) {
    const lacking = username ? 'PACT_BROKER_PASSWORD' : 'PACT_BROKER_USERNAME';
    throw invalid(`${lacking} is not set`, 'Set both a user and a password, or PACT_BROKER_TOKEN.');
  }
  const login = Buffer.from(`${username}:${password}`).toString('base64');
  return { url, username, password, authorization: `Basic ${login}`, secrets: [login, password] };
}

export function requireBroker(settings: { brokerUrl?: string }, env: Host['env']): Broker {
  const broker = brokerOf(settings, env);
  if (broker) return broker;
  const hint = 'Set PACT_BROKER_BASE_URL, or give --broker-url.';
  throw new InputError({ code: 'no-broker', message: 'No Pact Broker is named', hint });
}

function invalid(message: string, hint: string): InputError {
  return new InputError({ code: 'broker-setting-invalid', message, hint });
}
