export type SecurityScheme =
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; name: string }
  | { type: 'basic' }
  /** `prefix` is `Bearer`, or another HTTP scheme's name. OpenID Connect is a bearer token too. */
  | { type: 'bearer'; prefix: string }
  /** The token URL of each flow that needs no person. */
  | { type: 'oauth2'; clientCredentials?: string; password?: string };

/** A scheme's credential is the variable `auth_<scheme>`, and its other settings are `auth_<scheme>_<setting>`. */
export const AUTH_PREFIX = 'auth_';
