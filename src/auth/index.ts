export { type Credential, checkSchemes, credentialsFor } from './credentials.js';
export { secretsOf } from './suite-secrets.js';
