export { checkSchemes, credentialsFor, processVariableFor } from './credentials.js';
export {
  authFlag,
  carriesCredential,
  credentialHelp,
  credentialNames,
  credentialPlace,
  deliversCredential,
} from './schemes.js';
export { secretsOf } from './suite-secrets.js';
export {
  authVariable,
  authVariablesIn,
  endsInPublicSetting,
  isAuthVariable,
  isSecretCredential,
  parseAuthVariable,
} from './variables.js';
