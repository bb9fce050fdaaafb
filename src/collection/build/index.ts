export { type SharedArguments, activeScripts, sharedArguments, stepArguments } from './as-built.js';
export { toCollection, withDefaults, withValues } from './build.js';
export { withEditsJudged } from './edited.js';
export { SECTIONS, writeFolders } from './folders.js';
export {
  hasMessageSteps,
  invariantsScript,
  observeScript,
  rabbitmqScript,
  sharedScript,
  compileExpectation,
} from './scripts.js';
export { sharedData, wholeSpec } from './shared.js';
export { toXml } from './xml.js';
export { headersIn, withEditsDescribed } from './describe.js';
