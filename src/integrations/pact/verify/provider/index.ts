export {
  type InteractionFacts,
  type PactHandlers,
  callHandler,
  findName,
  handlerFor,
  loadHandlers,
} from './handlers.js';
export { missingProducer, produce } from './messages.js';
export { PASSED, failed, joined } from './outcomes.js';
export { type Provider, exchange } from './provider.js';
export { type EnteredState, enterState, missingState } from './states.js';
