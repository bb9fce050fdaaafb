import { describe, expect, test } from 'vitest';
import { isSecretName } from '../../src/secrets/index.js';
import type { SecretPolicy } from '../../src/secrets/names.js';

const POLICIES: Record<SecretPolicy, { secret: string; plain: string }> = {
  field: {
    secret: 'password clientSecret access_token X-Api-Key signingKey passwordConfirmation token2 credentials PWD',
    plain: 'token_type key sig sessionId projectKey DB_PASS secretary licenseKey',
  },
  parameter: {
    secret: 'Authorization key sig X-Auth X-Session-Id sid X-Hub-Signature db_pass',
    plain: 'Idempotency-Key cache_key sort_key partition-key monkey projectKey token_type',
  },
  setting: {
    secret: 'token adminPassword API_KEY x-api-key client_secret DB_PASS auth_bearer jwt2 licenceKey tokenOfAda pin',
    plain: 'tokenUrl author passenger projectKey user PASSWORD_MIN_LENGTH auth_o_scope ping key',
  },
  stored: {
    secret: 'accessToken password pw DB_PASS pin otp sessionId tokenOfAda auth',
    plain: 'tokenId tokenExpiresAt authStatus session_title username authUser projectKey',
  },
  addedHeader: {
    secret: 'Authorization Cookie X-Odd X-Tenant X-Token-Version',
    plain: 'Accept Accept-Language Content-Type User-Agent X-Api-Version X-Region X-Debug',
  },
  processVariable: {
    secret: 'GITHUB_TOKEN DB_PASSWORD MYSQL_PWD',
    plain: 'PWD OLDPWD PATH SSH_AUTH_SOCK XDG_SESSION_ID',
  },
  authVariable: {
    secret: 'auth_bearer auth_petStore auth_oauth_client',
    plain: 'auth_oauth_tokenUrl auth_oauth_scope auth_url auth_audience auth_client_id auth_username',
  },
  capture: {
    secret: "sessionId $.key $['ticket'] Set-Cookie apiKeys token_type newPassword",
    plain: 'ticketId keyword sessionCount id $.name',
  },
  login: {
    secret: 'Authorization X-Auth-User Cookie X-CSRF-Token JSESSIONID X-Ticket-Id X-Api-Key access_key X-Passw',
    plain: 'X-Author Accept Idempotency-Key X-Tenant key',
  },
  upload: {
    secret: 'key sid pin tokenOfAda clientSecret',
    plain: 'baseUrl tokenUrl projectKey idempotency_key',
  },
  postmanAuth: {
    secret: 'value verifier code_verifier password accessToken secretKey',
    plain: 'key in username accessTokenUrl clientId',
  },
};

describe.each(Object.keys(POLICIES) as SecretPolicy[])('the policy %s', (policy) => {
  test('takes these names for secrets', () => {
    const missed = POLICIES[policy].secret.split(' ').filter((name) => !isSecretName(name, policy));
    expect(missed).toEqual([]);
  });

  test('leaves these names alone', () => {
    const taken = POLICIES[policy].plain.split(' ').filter((name) => isSecretName(name, policy));
    expect(taken).toEqual([]);
  });
});
