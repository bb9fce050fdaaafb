export { maskFields, maskHeader } from './fields.js';
export { MASK, Secrets, UNMISTAKABLE, createClient, masker } from './masker.js';
export { isSecretName } from './names.js';
export { headerSecrets, secretsInEnvironment, variableSecrets } from './settings.js';
export { spellingsOf } from './spellings.js';
export { isDistinctive, isWorthLearning, maskJwts, tokensIn } from './values.js';
