export { type ProbeOptions, createProber } from './probes.js';
