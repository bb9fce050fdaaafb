export { createClient } from './client.js';
export { maskFields, maskHeader } from './fields.js';
export { MASK, Secrets, UNMISTAKABLE, masker } from './masker.js';
export { isSecretName } from './names.js';
export { headerSecrets, secretsInEnvironment, variableSecrets } from './settings.js';
export { spellingsOf } from './spellings.js';
export { isDistinctive, isWorthLearning, maskJwts, tokensIn } from './values.js';
