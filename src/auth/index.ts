export { PROCESS_PREFIX, checkSchemes, credentialId, credentialsFor, processVariableFor } from './credentials.js';
export { GENERAL_SCHEMES } from './general-schemes.js';
export { apiKeyAsUser, authSecretVariables, authSecretValues } from './postman-auth.js';
export {
  authFlag,
  carriesCredential,
  clientCredentialKey,
  credentialHelp,
  credentialNames,
  credentialPlace,
  deliversCredential,
  placeholderFor,
} from './schemes.js';
export { suiteSecrets } from './suite-secrets.js';
export {
  AUTH_PREFIX,
  actorVariable,
  authVariable,
  authVariablesIn,
  endsInPublicSetting,
  isAuthVariable,
  isSchemeVariable,
  isSecretCredential,
  parseAuthVariable,
  schemesAmong,
  toCredentialKey,
} from './variables.js';
