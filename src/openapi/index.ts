export type { Api, Example, LoadedApi, LoadedSpec, Media, Operation, Parameter, Reply } from './api.js';
export { Node, SpecFiles, readSpec } from './documents/index.js';
export { loadApi } from './load.js';
export { type Sampler, createSampler } from './samples/index.js';
export { SchemaTable } from './schemas/index.js';
