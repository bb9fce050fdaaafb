// Logs in at an OAuth 2 token endpoint.
import {
  decodeBody,
  decodeForm,
  escapeComponent,
  formEntries,
  isObject,
  resolveUrl,
  toText,
} from '../../core/index.js';
import { type Actor, DEFAULT_ACTOR, type SchemeSetting } from '../../model/index.js';
import { isSecretName } from '../../secrets/index.js';
import type { HostReply, RuntimeHost } from '../host.js';
import { BASE_URL_VARIABLE, TEARDOWN_FOLDER } from '../protocol.js';
import type { Login, State } from '../state.js';
import type { VariableValues } from '../values.js';
import { type Authentication, readCredential } from './credentials.js';
import { toBase64 } from './escape.js';
import { type Client, type Flows, type Party, type SettingReader, partyOf } from './oauth-party.js';

type Field = [name: string, value: string];

interface Grant {
  url: string;
  fields: Field[];
  /** Each takes the place of the other fields of its name. */
  params: Field[];
  client?: Client;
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
const COLON_HINT = " (if the client's id holds a colon, write it as %3A, or give the id as the setting clientId)";

const CLIENT_SETTINGS: SchemeSetting[] = ['client', 'clientId', 'clientSecret'];
/** An actor takes these from the default actor. Not `params`, which may say who logs in, as an assertion does. */
const SHARED_SETTINGS: SchemeSetting[] = ['tokenUrl', 'scope', 'audience', 'resource'];

/** How to get a token for a credential. Undefined if the credential is itself the token. */
export function grantFor(values: VariableValues, { scheme, scopes, credential }: Authentication): Grant | undefined {
  if (scheme.type === 'apiKey' || scheme.type === 'basic') return undefined;
  const flows: Flows = scheme.type === 'oauth2' ? scheme : {};
  const own = credential.setting === undefined ? credential.value : undefined;
  const ofActor = (actor: Actor) => (name?: SchemeSetting) =>
    readCredential(values, { ...credential, actor, setting: name }).credential?.value;
  const ofThis = ofActor(credential.actor);
  const ofDefault = ofActor(DEFAULT_ACTOR);
  const borrowsClient = !CLIENT_SETTINGS.some(ofThis) && sharesClient(flows, own, ofDefault);
  const borrowed = borrowsClient ? [...SHARED_SETTINGS, ...CLIENT_SETTINGS] : SHARED_SETTINGS;
  const setting = (name: SchemeSetting): string | undefined =>
    ofThis(name) ?? (borrowed.includes(name) ? ofDefault(name) : undefined);

  const party = partyOf(flows, own, setting);
  const url = setting('tokenUrl') ?? (party?.user ? flows.password : flows.clientCredentials);
  if (!party || !url) return undefined;
  const asked = setting('scope');
  return {
    url: resolveUrl(url, toText(values.peek(BASE_URL_VARIABLE) ?? '')),
    // One token for the whole run if the client may have it, else one for what this request needs.
    scopes:
      asked === undefined ? [...new Set([scheme.scopes ?? scopes, scopes].map((list) => list.join(' ')))] : [asked],
    fields: fieldsOf(party, setting),
    params: formEntries(setting('params') ?? '').map(([name, value]) => [name, decodeForm(value)]),
    client: party.client,
  };
}

/** Whether the default actor's client only carries users' logins, so that the user `own` can go through it too. */
function sharesClient(
  flows: Flows,
  own: string | undefined,
  ofDefault: (name?: SchemeSetting) => string | undefined,
): boolean {
  const isUser = (credential?: string): boolean => partyOf(flows, credential, ofDefault)?.user !== undefined;
  const isOnlyForUsers = !!flows.password && !flows.clientCredentials;
  return isUser(own) && (isOnlyForUsers || isUser(ofDefault()));
}

function fieldsOf({ user }: Party, setting: SettingReader): Field[] {
  const fields = Object.entries(user ? { grant_type: 'password', ...user } : { grant_type: 'client_credentials' });
  const audience = setting('audience');
  if (audience !== undefined) fields.push(['audience', audience]);
  // A resource is a URI, which holds no space. RFC 8707 repeats the field for each.
  for (const resource of setting('resource')?.match(/\S+/g) ?? []) fields.push(['resource', resource]);
  return fields;
}

/** Gives a token for a grant, or why there is none. The answer is reused until the token is about to expire. */
export function logIn(context: LoginContext, grant: Grant, done: (login: Login) => void): void {
  const { host, state } = context;
  const [scope = '', ...narrower] = grant.scopes;
  const id = digest(JSON.stringify([grant.url, grant.fields, grant.params, grant.client, scope]));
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
    if (answer.failure?.error === 'invalid_client' && grant.client?.mayBeCut) answer.failure.reason += COLON_HINT;
    const login = { id, renewals: known?.renewals, ...answer };
    state.logins = [...state.logins.filter((other) => other !== known), login];
    finish(login);
  });
}

/** One way to authenticate the client in a token request. */
interface ClientAuth {
  basic?: string;
  fields: Field[];
}

/** Servers differ in how they want a client's secret: in Basic, encoded as the standard says or not, or in the body. */
function clientAuths({ client, fields, params }: Grant, scope: string, secrets: string[]): ClientAuth[] {
  function formWith(more: Record<string, string> = {}): Field[] {
    const usual = [...fields, ...Object.entries({ ...(scope && { scope }), ...more })];
    return [...usual.filter(([name]) => !params.some(([other]) => other === name)), ...params];
  }
  for (const [name, value] of formWith()) if (value && isSecretName(name, 'tokenRequest')) secrets.push(value);
  if (!client) return [{ fields: formWith() }];
  const { id, encodedId = id, secret } = client;
  if (!secret) return [{ fields: formWith({ client_id: id }) }];
  const pairs = [`${escapeComponent(id)}:${escapeComponent(secret)}`, `${encodedId}:${secret}`];
  const basics = [...new Set(pairs.map(toBase64))];
  secrets.push(secret, ...basics);
  return [
    ...basics.map((basic) => ({ basic, fields: formWith() })),
    { fields: formWith({ client_id: id, client_secret: secret }) },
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
  const body = fields.map(([key, value]) => `${escapeComponent(key)}=${escapeComponent(value)}`).join('&');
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
