export { type Sampler, createSampler } from './sampler.js';
