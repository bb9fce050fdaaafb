export { findingsOfMismatch } from './findings.js';
export { type Verifier, startVerifier } from './verifier.js';
