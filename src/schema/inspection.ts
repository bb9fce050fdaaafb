import type { Validator } from './validate.js';

/** The faults of a reply, and the fields that its schema does not declare. */
export type Inspection = ReturnType<Validator['inspect']>;
