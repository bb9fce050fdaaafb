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
} from './api.js';
export { Node, SpecFiles, readSpec } from './documents/index.js';
export { loadApi } from './load.js';
export { type Sampler, createSampler, textsMatching } from './samples/index.js';
export { SUBSCHEMA_KEYWORDS, SchemaTable } from './schemas/index.js';
