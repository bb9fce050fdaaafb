export { isKeyName, isSecretName, maskFields, maskHeader } from './fields.js';
export { MASK, Secrets, UNMISTAKABLE } from './masker.js';
export { headerSecrets, looksSecret, secretsInEnvironment, variableSecrets } from './settings.js';
export { spellingsOf } from './spellings.js';
