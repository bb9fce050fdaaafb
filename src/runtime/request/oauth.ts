// Logs in at an OAuth 2 token endpoint.
import { decodeBody, escapeComponent, isObject, resolveUrl, toText } from '../../core/index.js';
import type { SchemeSetting } from '../../model/index.js';
import type { HostReply, RuntimeHost } from '../host.js';
import { BASE_URL_VARIABLE, TEARDOWN_FOLDER } from '../protocol.js';
import type { Login, State } from '../state.js';
import type { VariableValues } from '../values.js';
import { type Authentication, readCredential } from './credentials.js';
import { toBase64 } from './escape.js';

interface Grant {
  url: string;
  fields: Record<string, string>;
  client?: { id: string; secret?: string };
  /** Tried in order: the next is asked for when the server answers `invalid_scope`. */
  scopes: string[];
}

interface LoginContext {
  host: RuntimeHost;
  state: State;
  secrets: string[];
}

type TokenAnswer = Omit<Login, 'id'>;

const RENEW_EARLY_MS = 30_000;

/** How to get a token for a credential. Undefined if the credential is itself the token. */
export function grantFor(values: VariableValues, { scheme, scopes, credential }: Authentication): Grant | undefined {
  if (scheme.type === 'apiKey' || scheme.type === 'basic') return undefined;
  const secret = credential.value;
  const setting = (name: SchemeSetting): string | undefined =>
    readCredential(values, { ...credential, setting: name }).credential?.value;
  const flows: { clientCredentials?: string; password?: string } = scheme.type === 'oauth2' ? scheme : {};
  const client = setting('client');
  const hasUser = client !== undefined && client !== secret;
  // Where the spec offers both flows, a user besides the client decides for the password flow.
  const byPassword = flows.clientCredentials ? !!flows.password && hasUser : !!flows.password || hasUser;
  const declaredUrl = byPassword ? flows.password : flows.clientCredentials;
  const url = setting('tokenUrl') ?? declaredUrl;
  const given = splitPair(secret);
  if (!url || given.secret === undefined || /^bearer /i.test(secret)) return undefined;

  const asked = setting('scope');
  return {
    url: resolveUrl(url, toText(values.peek(BASE_URL_VARIABLE) ?? '')),
    // One token for the whole run if the client may have it, else one for what this request needs.
    scopes:
      asked === undefined ? [...new Set([scheme.scopes ?? scopes, scopes].map((list) => list.join(' ')))] : [asked],
    ...(byPassword
      ? {
          fields: { grant_type: 'password', username: given.id, password: given.secret },
          client: client === undefined ? undefined : splitPair(client),
        }
      : { fields: { grant_type: 'client_credentials' }, client: given }),
  };
}

function splitPair(text: string): { id: string; secret?: string } {
  const at = text.indexOf(':');
  return at < 0 ? { id: text } : { id: text.slice(0, at), secret: text.slice(at + 1) };
}

/** Gives a token for a grant, or why there is none. The answer is reused until the token is about to expire. */
export function logIn(context: LoginContext, grant: Grant, done: (login: Login) => void): void {
  const { host, state } = context;
  const [scope = '', ...narrower] = grant.scopes;
  const id = digest(JSON.stringify([grant.url, grant.fields, grant.client, scope]));
  const finish = (login: Login): void => {
    if (login.failure?.error !== 'invalid_scope' || narrower.length === 0) done(login);
    else logIn(context, { ...grant, scopes: narrower }, done);
  };

  const known = state.logins.find((login) => login.id === id);
  // Without a token, Teardown would leave records behind. So a token server that was down is asked once more there.
  const inTeardown = state.folder.name === TEARDOWN_FOLDER;
  if (known?.failure && !(known.failure.worthRetrying && inTeardown)) return finish(known);
  if (known?.token && host.now() < (known.renewAt ?? Infinity)) return finish(known);

  requestToken(context, grant.url, clientAuths(grant, scope, context.secrets), (answer) => {
    if (answer.failure && inTeardown) answer.failure.worthRetrying = false;
    const login = { id, renewals: known?.renewals, ...answer };
    state.logins = [...state.logins.filter((other) => other !== known), login];
    finish(login);
  });
}

/** One way to authenticate the client in a token request. */
interface ClientAuth {
  basic?: string;
  fields: Record<string, string>;
}

/** Servers differ in how they want a client's secret: in Basic, encoded as the standard says or not, or in the body. */
function clientAuths({ client, fields: grantFields }: Grant, scope: string, secrets: string[]): ClientAuth[] {
  const fields = { ...grantFields, ...(scope && { scope }) };
  if (grantFields['password']) secrets.push(grantFields['password']);
  if (!client) return [{ fields }];
  const { id, secret } = client;
  if (!secret) return [{ fields: { ...fields, client_id: id } }];
  const basics = [...new Set([`${escapeComponent(id)}:${escapeComponent(secret)}`, `${id}:${secret}`].map(toBase64))];
  secrets.push(secret, ...basics);
  return [
    ...basics.map((basic) => ({ basic, fields })),
    { fields: { ...fields, client_id: id, client_secret: secret } },
  ];
}

function requestToken(
  context: LoginContext,
  url: string,
  ways: ClientAuth[],
  done: (answer: TokenAnswer) => void,
): void {
  const [{ basic, fields }, ...others] = ways as [ClientAuth, ...ClientAuth[]];
  const headers = {
    Accept: 'application/json',
    'Content-Type': 'application/x-www-form-urlencoded',
    ...(basic && { Authorization: `Basic ${basic}` }),
  };
  const body = Object.entries(fields)
    .map(([key, value]) => `${key}=${escapeComponent(value)}`)
    .join('&');
  const askedAt = context.host.now();
  context.host.send({ method: 'POST', url, headers, body }, (reply) => {
    if ('failure' in reply) {
      return done({ failure: { reason: `${url} did not answer: ${reply.failure}`, worthRetrying: true } });
    }
    const answer = readAnswer(url, reply, askedAt, context.secrets);
    const mayBeClientAuth =
      [400, 401, 403, 422].includes(reply.status) && !/^invalid_(grant|scope)$/.test(answer.failure?.error ?? '');
    if (mayBeClientAuth && others.length > 0) requestToken(context, url, others, done);
    else done(answer);
  });
}

function readAnswer(url: string, reply: HostReply, askedAt: number, secrets: string[]): TokenAnswer {
  const { status } = reply;
  const text = reply.text().trim();
  const parsed = decodeBody(text).json;
  const body = isObject(parsed) ? parsed : {};
  secrets.push(
    ...[body['access_token'], body['refresh_token'], body['id_token']].filter((one) => typeof one === 'string'),
  );

  const token = body['access_token'];
  if (status < 300 && typeof token === 'string' && token) {
    const lifeMs = typeof body['expires_in'] === 'object' ? 0 : Number(body['expires_in']) * 1000;
    return { token, renewAt: lifeMs > 0 ? askedAt + lifeMs - Math.min(RENEW_EARLY_MS, lifeMs / 4) : undefined };
  }
  const error = typeof body['error'] === 'string' ? body['error'] : undefined;
  // The body of a success is not quoted: it may hold a token under another name.
  const fallback = status < 300 ? 'no access_token' : text;
  const said = [error, body['error_description']].filter(Boolean).join(': ') || fallback;
  const reason = `${url} answered ${status}${said && `: ${said.slice(0, 300)}`}`;
  return { failure: { reason, error, worthRetrying: status === 429 || status >= 500 } };
}

/** Tells logins apart without keeping their secrets. */
function digest(text: string): string {
  let hash = 0;
  for (const letter of text) hash = (Math.imul(hash, 31) + (letter.codePointAt(0) ?? 0)) >>> 0;
  return hash.toString(36);
}
