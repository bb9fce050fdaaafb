export type {
  Api,
  DeclaredScheme,
  Example,
  LoadedApi,
  LoadedSpec,
  Media,
  Operation,
  Parameter,
  Reply,
  Requirement,
  Webhook,
} from './api.js';
export { copySpec } from './copy.js';
export { Node, SpecFiles, placeOfFault, readSpec } from './documents/index.js';
export { loadApi } from './load.js';
export type { SpecOptions } from './open.js';
export { type Sampler, createSampler, textsMatching } from './samples/index.js';
export { SUBSCHEMA_KEYWORDS, SchemaTable } from './schemas/index.js';
export { type SpecSettings, loadSpec, refuseOverlays, specOptionsOf } from './settings.js';
