// The one classifier of names. It is bundled into Postman's sandbox, so it imports nothing.

const SECRET_WORDS = 'token|secret|passw(?:or)?d';
/** What makes a key a secret: an `apiKey` is one, a `projectKey` is not. */
const KEY_KINDS = 'api|access|private|signing|subscription';

const FIELD_ENDING = new RegExp(
  `(${SECRET_WORDS}|passphrase|pwd|jwt|credentials?|authorization|(${KEY_KINDS}|secret|auth)key)(confirm(ation)?|hash|value|\\d)?$`,
);
const PARAMETER_ENDING = /(^|[-_])(key|auth|sig|signature|session([-_]?id)?|sid|pass)$/i;
const HARMLESS_KEY = /idempotency|cache|sort|partition/i;

const SETTING_WORD = /\b(pass|pwd|pw|auth|authorization|bearer|jwt|cookie|session|otp|pin|sig|signature|pat)\b/;
const SETTING_PART = new RegExp(
  `${SECRET_WORDS}|passphrase|passcode|credential|(${KEY_KINDS}|licen[sc]e|encryption|master|app|admin|service|client) ?key`,
);
/** `tokenUrl` and `passwordMinLength` describe a secret, and hold none. */
const ABOUT_A_SECRET =
  / (url|uri|endpoint|host|path|file|type|name|user|username|scopes?|audience|resource|client id|mode|method|scheme|length|count|limit|ttl|timeout|expiry|enabled|required)$/;

/** What else is kept beside a secret: whose it is, what it is for, and how long it lasts. */
const BESIDE_A_SECRET =
  /(^| )(id|uuid|login|e ?mail|owner|account|role|permission|tenant|realm|domain|audience|issuer|provider|region|port|prefix|in|at|on|by|date|time|timestamp|created|updated|expires?|expiration|status|state|kind|format|algorithm|version|title|label|description|message|error|href)s?$/;

const HARMLESS_HEADER =
  /^(accept(-.+)?|content-(type|language|encoding)|user-agent|cache-control|pragma|prefer|connection|host|origin|x-requested-with|(.+-)?(version|locale|language|timezone|region|env|environment|debug))$/i;
const PUBLIC_AUTH_SETTING = /_(\w*url|scopes?|audience|resource|client_?id|user(name)?)$/i;
const CAPTURE = new RegExp(`${SECRET_WORDS}|(key|ticket|session([-_]?id)?|cookie|jwt|authorization)s?\\W*$`, 'i');
const LOGIN = /token|secret|passw|auth(?!or\b)|cookie|sess(ion|id)|(^|[-_.])sid$|ticket|jwt|(api|access)[-_]?key/i;

function isSecretField(name: string): boolean {
  return FIELD_ENDING.test(name.toLowerCase().replace(/[^a-z\d]/g, ''));
}

function isSecretParameter(name: string): boolean {
  return isSecretField(name) || (PARAMETER_ENDING.test(name) && !HARMLESS_KEY.test(name));
}

function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[^A-Za-z]+/g, ' ')
    .trim()
    .toLowerCase();
}

function isSecretSetting(name: string): boolean {
  const words = wordsOf(name);
  return (SETTING_WORD.test(words) || SETTING_PART.test(words)) && !ABOUT_A_SECRET.test(words);
}

/** Whether a name only tells something about a secret, as `username`, `type` and `expiresAt` do. */
export function describesSecret(name: string): boolean {
  const words = wordsOf(name);
  return ABOUT_A_SECRET.test(` ${words}`) || BESIDE_A_SECRET.test(words);
}

function isSecretStored(name: string): boolean {
  if (isSecretField(name) || /\bsession id$/.test(wordsOf(name))) return true;
  return isSecretSetting(name) && !describesSecret(name);
}

/** The policies differ because a wrong answer has a different price in each place. */
const POLICIES = {
  /**
   * A field of a body, or a variable that a run made. The narrowest: bodies have thousands of fields, and each false
   * match hides evidence from a report. Only the end of the name counts: `clientSecret`, but not `token_type`.
   */
  field: isSecretField,
  /** A header or a query parameter of an exchange. Wider than `field`: here a bare `key` or `sig` is a credential. */
  parameter: isSecretParameter,
  /** A variable or an option that the user set. There are few, so a secret word counts anywhere in the name. */
  setting: isSecretSetting,
  /**
   * A variable of a collection or of a script, or a column of a data file. Narrower than `setting`, since these also
   * keep books: `tokenId`, `tokenExpiresAt` and `authStatus` hold no secret.
   */
  stored: isSecretStored,
  /** A header that the user adds to every request. That is usually done to log in, so all but the well-known count. */
  addedHeader: (name) => isSecretSetting(name) || !HARMLESS_HEADER.test(name),
  /** A variable of the process. As narrow as `field`, since there are hundreds. `PWD` is the working directory. */
  processVariable: (name) => isSecretField(name) && !/^(OLD)?PWD$/.test(name),
  /** A variable that is named after a security scheme. It is a secret unless it ends like a public setting. */
  authVariable: (name) => isSecretField(name) || !PUBLIC_AUTH_SETTING.test(name),
  /**
   * A captured variable, or the place in the reply that it comes from. Wider than `field`, since logins are captured:
   * `sessionId` and `$.key` count, `ticketId` and `keyword` do not.
   */
  capture: (name) => CAPTURE.test(name),
  /**
   * A header or a cookie that may log a request in. A part of a word is enough: if one stayed in a request that is
   * meant to have no credentials, the server would be blamed for accepting it.
   */
  login: (name) => LOGIN.test(name),
  /** A variable that is about to be uploaded. Wider than `setting` and `parameter`: a leak cannot be taken back. */
  upload: (name) => isSecretParameter(name) || isSecretSetting(name),
  /** A field of a request for an OAuth token. Wider than `upload`: an assertion or a code logs in too. */
  tokenRequest: (name) => isSecretParameter(name) || isSecretSetting(name) || /(assertion|code|verifier)$/.test(name),
  /** An attribute of a Postman `auth` block. Wider than `field`: an API key is stored there as `value`. */
  postmanAuth: (name) => isSecretField(name) || /^(value|code_verifier|verifier)$/.test(name),
} satisfies Record<string, (name: string) => boolean>;

export type SecretPolicy = keyof typeof POLICIES;

/** Whether a value is a secret, judged by its name and by where that name stands. */
export function isSecretName(name: string, policy: SecretPolicy): boolean {
  return POLICIES[policy](name);
}
