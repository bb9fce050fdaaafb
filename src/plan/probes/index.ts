export { DEFAULT_PROBE_LIMIT, type ProbeOptions, createProber } from './probes.js';
