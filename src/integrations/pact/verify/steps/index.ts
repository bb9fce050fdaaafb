export { PROVIDER_SUITE, type ProviderSteps, prepareSteps } from './collection.js';
export { ProviderSession, type SessionOptions } from './session.js';
