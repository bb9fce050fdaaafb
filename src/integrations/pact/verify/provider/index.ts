export {
  type InteractionFacts,
  type PactHandlers,
  callHandler,
  findName,
  handlerFor,
  loadHandlers,
} from './handlers.js';
export { missingProducer, produce } from './messages.js';
export { PASSED, combineOutcomes, failed } from './outcomes.js';
export { type Provider, sendToProvider } from './provider.js';
export { type EnteredState, enterState, missingState } from './states.js';
