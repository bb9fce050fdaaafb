export { type SafetyOptions, type Supply, settleSupply } from './dependencies.js';
export { type Variables, traceVariables } from './variables.js';
