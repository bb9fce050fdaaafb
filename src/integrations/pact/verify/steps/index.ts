export { PROVIDER_SUITE, type ProviderSteps, prepareSteps } from './collection.js';
export { Session, type SessionOptions } from './session.js';
