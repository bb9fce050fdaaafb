export { textsMatching } from './patterns.js';
export { type Sampler, createSampler } from './sampler.js';
