export type { Api, Example, LoadedApi, LoadedSpec, Media, Operation, Parameter, Reply } from './api.js';
export { copySpec } from './copy.js';
export { Node, SpecFiles, placeOfFault, readSpec } from './documents/index.js';
export { loadApi } from './load.js';
export type { SpecOptions } from './open.js';
export { type SpecSettings, loadSpec, refuseOverlays, specOptionsOf } from './settings.js';
export { type Sampler, createSampler } from './samples/index.js';
export { SchemaTable } from './schemas/index.js';
