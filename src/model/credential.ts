export type SecurityScheme =
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; name: string }
  | { type: 'basic' }
  /** `prefix` is `Bearer`, or another HTTP scheme's name. OpenID Connect is a bearer token too. */
  | { type: 'bearer'; prefix: string }
  /** The token URL of each flow that needs no person. */
  | { type: 'oauth2'; clientCredentials?: string; password?: string };

/** The name of the user whom a request is sent as. */
export type Actor = string;

/** The run's own credentials belong to it. */
export const DEFAULT_ACTOR = 'default';

/** What an OAuth login may need besides the scheme's own credential. */
export type SchemeSetting =
  'client' | 'tokenUrl' | 'scope' | 'audience' | 'resource' | 'params' | 'clientId' | 'clientSecret';

/** Tells one credential from all others. */
export interface CredentialKey {
  actor: Actor;
  /** The name of a security scheme. */
  scheme: string;
  /** Absent for the scheme's own credential: its key, its token or its `user:password`. */
  setting?: SchemeSetting;
}

/** One value that an actor has for a security scheme. */
export interface Credential extends CredentialKey {
  value: string;
}
